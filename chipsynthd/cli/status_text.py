"""The daemon's `status` reply, as lines of text."""

from typing import Any


def learning_lines(status: dict[str, Any]) -> list[str]:
    def target(each: dict[str, Any]) -> str:
        name = each["name"] or f"controller {each['controller']}"
        return f"{name} on channel {each['channel']}"

    lines = [
        f"controller {each['from_controller']} on channel {each['from_channel']} -> {target(each)}"
        for each in status.get("learned", ())
    ]
    waiting = status.get("learning")
    return [*lines, f"move a control for {target(waiting)}"] if waiting else lines


def status_lines(status: dict[str, Any]) -> list[str]:
    stream = (
        "{backend}, device {device}, {rate} Hz, block {block}, latency {latency_ms:.1f} ms"
        if status["state"] == "running"
        else "{backend}, waiting: {problem}"
    )
    rows = {
        "audio": stream + (", real-time priority" if status["realtime"] else ""),
        "delay": status.get("delay_frames") and "{delay_frames} frames, as reported to JACK",
        "load": "{load:.1%}, peak {peak_load:.1%}, {xruns} xruns, {overruns} overruns",
        "voices": "{voices} sounding, {steals} steals, {drops} drops",
        "file": status["file"] and "{file} ({transport})",
        "editor": status.get("draft") and "{draft} plays in place of a preset below",
        "recording": status["recording"] and "{recording}",
        "MIDI take": status.get("recording_midi") and "{recording_midi}",
    }
    lines = [f"{name:10} {text.format_map(status)}" for name, text in rows.items() if text]
    lines.append(f"{'ports':10} {', '.join(status['ports']) or 'none connected'}")
    lines += [f"{'reload':10} {line}" for line in (status["reload_error"] or "").splitlines()]
    states = [status.get("state_file"), *(status.get("state_error") or "").splitlines()]
    lines += [f"{'state':10} {line}" for line in states if line]
    lines += [f"{'learn':10} {line}" for line in learning_lines(status)]
    lines += ["", "channel  role   voices  preset"]
    for row in status["channels"]:
        marks = [mark for mark in ("muted", "soloed") if row["channel"] in status[mark]["channels"]]
        zones = status["zones"][row["channel"] - 1] if "zones" in status else [None]
        names = dict.fromkeys(zone or row["preset"] or "-" for zone in zones)
        preset = " ".join([" + ".join(names), *(f"({mark})" for mark in marks)])
        knobs = status["knobs"][row["channel"] - 1] if "knobs" in status else {}
        turned = [f"{knob} {value}" for knob, value in knobs.items() if value is not None]
        preset += f"  [{', '.join(turned)}]" if turned else ""
        lines.append(f"{row['channel']:7}  {row['role']:5}  {row['voices']:6}  {preset}")
    return lines
