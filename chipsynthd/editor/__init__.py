"""The preset editor: a server on loopback, and in `page/` what the browser runs."""
