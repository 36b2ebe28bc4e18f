"""Sound cards and the systemd units, on a real kernel."""

from guest import ctl, run_checks, sh, until


def the_system_unit_takes_a_card_that_comes_after_it():
    """It goes first, while the kernel has no sound module loaded."""
    sh("""mkdir -p -m 700 /var/cache/private
       cp -r /opt/product/units /var/cache/private/chipsynthd
       chipsynthd service install --system; systemctl daemon-reload; systemctl start chipsynthd""")
    try:
        sh("modprobe snd-aloop")
        assert until(lambda: ctl(path="/run/chipsynthd/chipsynthd.sock")["state"] == "running", 5)
    finally:
        sh("systemctl stop chipsynthd")


run_checks(the_system_unit_takes_a_card_that_comes_after_it)
