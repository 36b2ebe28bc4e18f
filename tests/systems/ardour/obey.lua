-- Runs each line of standard input, and answers it with a line that begins with "=" or "!".
for line in io.lines() do
    local chunk, result = load(line)
    local ok = false
    if chunk then ok, result = pcall(chunk) end
    io.write("\n", ok and "=" or "!", tostring(result), "\n")
    io.flush()
end
close_session()
