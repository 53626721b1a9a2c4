"""One fault, as each of an operations centre's screens tells it."""

from chromium import browser, shows_alarm, shows_link
from local import free_port
from managers import Rsyslog, Trapd
from product import eventually, join
from watched import Watched

ALARM = {"sigportAlarmName": "linkset_down", "sigportAlarmObject": "msc"}


def test_a_pulled_link_is_told_by_trap_syslog_console_and_metric_and_so_is_its_return(tmp_path):
    address = f"127.0.0.1:{free_port()}"
    with Trapd(tmp_path) as trapd, Rsyslog(tmp_path, "tcp") as rsyslog, Watched(
            tmp_path, http=address, snmp={"traps": [trapd.destination]},
            syslog=[rsyslog.destination]) as node, browser(tmp_path, address) as page:

        def all_tell(is_down, times):
            """Gives the trap. `times` counts this news, and the same news before it."""
            trap = trapd.wait("sigportAlarmRaised" if is_down else "sigportAlarmCleared", times,
                              **ALARM)
            rsyslog.wait(f"alarm linkset_down {'raised' if is_down else 'cleared'}: msc", times)
            shows_link(page, "msc", 0, "down" if is_down else "active")
            shows_alarm(page, "linkset_down", "msc", is_raised=is_down)
            eventually(lambda: node.metric("link_active", 'linkset="msc"') == (not is_down))
            return trap

        all_tell(is_down=True, times=1)  # no peer has connected yet
        msc = join(node.config, "msc").activate()
        all_tell(is_down=False, times=1)

        msc.socket.close()
        raised = all_tell(is_down=True, times=2)

        with join(node.config, "msc").activate().socket:
            cleared = all_tell(is_down=False, times=2)

            assert raised["sigportAlarmSeverity"] == "major" and cleared["row"] == raised["row"]
            assert len(trapd.traps("sigportAlarmRaised", **ALARM)) == 2
            assert len(rsyslog.lines("alarm linkset_down raised: msc")) == 2
