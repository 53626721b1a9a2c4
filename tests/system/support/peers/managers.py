"""What a network operations centre runs: Net-SNMP's snmptrapd and tools, and rsyslog.

    with Trapd(tmp_path) as trapd, Rsyslog(tmp_path, "tcp") as rsyslog:
        management = {"snmp": {"traps": [trapd.destination]}, "syslog": [rsyslog.destination]}
        ...
        trapd.wait("sigportAlarmRaised", sigportAlarmName="linkset_down")
        rsyslog.wait("alarm linkset_down raised")
"""

import json
import re
import subprocess
from pathlib import Path

from local import free_port
from product import ROOT, eventually
from unpacked import find_program

MIB = ROOT / "config/deploy/SIGPORT-MIB.txt"
BASE_MIBS = Path(__file__).parent / "mibs"


def net_snmp_environment(folder):
    """So that the tools use none of the host's files."""
    (state := folder / "net-snmp/cert_indexes").mkdir(parents=True, exist_ok=True)
    return {"MIBDIRS": f"{BASE_MIBS}:{MIB.parent}", "MIBS": "SIGPORT-MIB", "PATH": "/usr/bin",
            "SNMPCONFPATH": str(state), "SNMP_PERSISTENT_DIR": str(state.parent)}


def snmp(folder, tool, *arguments):
    """Runs snmpget or one of its kin. Its output has a line "NAME VALUE" for each object."""
    return subprocess.run([tool, "-Oqst", "-r", "0", "-t", "10", *map(str, arguments)], text=True,
                          env=net_snmp_environment(folder), capture_output=True, timeout=60)


def whole_lines(path):
    return path.read_text(errors="replace").split("\n")[:-1] if path.exists() else []


class Server:
    """It can be stopped and started again, on the same port."""

    def __init__(self, folder):
        self.port = free_port()
        self.address = f"127.0.0.1:{self.port}"
        self.folder = folder / f"{type(self).__name__.lower()}-{self.port}"
        self.folder.mkdir()
        self.output = self.folder / "received"
        self.process = None

    def launch(self, command, protocol, environment=None):
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=log, env=environment)
        bound = f":{self.port:04X} 00000000:0000 "
        eventually(lambda: self.process.poll() is not None
                   or bound in Path(f"/proc/net/{protocol}").read_text(), what="the server's port")
        assert self.process.poll() is None, (self.folder / "log").read_text()

    def start(self):
        raise NotImplementedError

    def stop(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *details):
        self.stop()


class Trapd(Server):
    """`users` are the arguments of its `createUser` lines, and all of them must encrypt."""

    def __init__(self, folder, community="public", users=()):
        super().__init__(folder)
        self.destination = {"address": self.address, "community": community}
        (self.folder / "conf").write_text(f"authCommunity log {community}\n" + "".join(
            f"createUser {user}\nauthUser log {user.split()[2]} priv\n" for user in users))

    def start(self):
        self.launch([find_program("usr/sbin/snmptrapd"), "-f", "-n", "-C", "-X", "-Oqst",
                     "-c", self.folder / "conf", "-A", "-Lf", self.output,
                     "-F", r"trap\t%P\t%v\n", f"udp:{self.address}"],
                    "udp", net_snmp_environment(self.folder))

    def traps(self, kind=None, **values):
        """Each has its objects by their names in the MIB, and `kind`, `security` and `row`."""
        found = []
        for line in whole_lines(self.output):
            if line.startswith("trap\t"):
                _, security, _, name, *objects = line.split("\t")
                trap = {"kind": name.split()[1].replace("internet.6.3.1.1.5.1", "coldStart"),
                        "security": security}
                for text in objects:
                    name, row, value = re.fullmatch(r"(\w+)\.(\d+) ?(.*)", text).groups()
                    trap |= {name: value, "row": row}
                found.append(trap)
        return [trap for trap in found
                if kind in (None, trap["kind"]) and values.items() <= trap.items()]

    def wait(self, kind, times=1, **values):
        return eventually(lambda: self.traps(kind, **values)[times - 1:],
                          what=f"the trap {kind} {values}")[0]


def certificate(folder, name, alternative="IP:127.0.0.1"):
    """Signed by itself, so it is its own authority. Gives its file and that of its key."""
    files = folder / f"{name}.pem", folder / f"{name}.key"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-nodes", "-subj", f"/CN={name}", "-addext",
                    f"subjectAltName={alternative}", "-out", files[0], "-keyout", files[1]],
                   check=True, capture_output=True)
    return files


class Rsyslog(Server):
    """Over TLS, it takes only clients that `client_ca` has signed, if that is given."""

    FIELDS = {"severity": "syslogseverity-text", "facility": "syslogfacility-text",
              "version": "protocol-version", "host": "hostname", "program": "app-name",
              "pid": "procid", "kind": "msgid", "time": "timereported", "message": "msg",
              "data": "$!rfc5424-sd"}

    def __init__(self, folder, transport="udp", alternative="IP:127.0.0.1", client_ca=None):
        super().__init__(folder)
        self.transport = transport
        self.destination = {"address": self.address, "transport": transport}
        self.modules = find_program("usr/lib/*/rsyslog/imtcp.so").parent
        module, settings, driver = "imudp" if transport == "udp" else "imtcp", "", ""
        if transport == "tls":
            own, key = certificate(self.folder, "server", alternative)
            self.destination["ca"] = str(own)
            settings = (f'DefaultNetstreamDriverCAFile="{client_ca or own}" '
                        f'DefaultNetstreamDriverCertFile="{own}" '
                        f'DefaultNetstreamDriverKeyFile="{key}"')
            driver = ('StreamDriver.Name="ossl" StreamDriver.Mode="1" '
                      f'StreamDriver.AuthMode="{"x509/certvalid" if client_ca else "anon"}"')
        fields = "\n".join(f'property(outname="{name}" name="{source}" format="jsonf" '
                           'dateFormat="rfc3339")' for name, source in self.FIELDS.items())
        (self.folder / "conf").write_text(f"""
            global(workDirectory="{self.folder}" {settings})
            module(load="{module}" {driver})
            module(load="mmpstrucdata")
            template(name="fields" type="list" option.jsonf="on") {{ {fields} }}
            ruleset(name="node" parser="rsyslog.rfc5424") {{
                action(type="mmpstrucdata" sd_name.lowercase="off")
                action(type="omfile" file="{self.output}" template="fields")
            }}
            input(type="{module}" address="127.0.0.1" port="{self.port}" ruleset="node")
            """)

    def start(self):
        (self.folder / "pid").unlink(missing_ok=True)
        self.launch([find_program("usr/sbin/rsyslogd"), "-n", "-f", self.folder / "conf", "-i",
                     self.folder / "pid", "-M", self.modules],
                    "udp" if self.transport == "udp" else "tcp")

    def lines(self, text=""):
        """As rsyslog has parsed them, with FIELDS. `data` is the structured data."""
        parsed = [json.loads(line) for line in whole_lines(self.output)]
        return [line | {"data": json.loads(line["data"])} for line in parsed
                if text in line["message"]]

    def wait(self, text, times=1):
        return eventually(lambda: self.lines(text)[times - 1:], what=f"{text!r} in syslog")[0]
