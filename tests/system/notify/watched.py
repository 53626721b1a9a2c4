"""A node with managers."""

import re

from local import UnixConnection
from product import Node, tcp_config, write_config
from stores import Api


class Watched(Node):
    def __init__(self, folder, *linksets, prefix=(), env=None, **management):
        self.folder = folder
        self.config = tcp_config(*linksets)
        self.config["node"]["name"] = "stp1"
        super().__init__(folder, self.write(**management), prefix=prefix, env=env)

    def write(self, **management):
        self.config["management"] = {"socket": "api.sock", "history": "history"} | management
        return write_config(self.folder, self.config)

    def reload(self, status=0, **management):
        self.write(**management)
        return self.command("reload", status=status)

    def api(self, *arguments, **options):
        return Api(UnixConnection(self.folder / "api.sock"))(*arguments, **options)

    def metric(self, name, label=""):
        return int(re.search(rf"^sigport_{name}\S*?.*{re.escape(label)}.* (\d+)$",
                             self.api("GET", "/metrics").decode(), re.MULTILINE)[1])

    def trouble(self):
        """What the alarm about a manager or a server says, if it stands."""
        return "".join(alarm["detail"] for alarm in self.api("GET", "/v1/alarms")["active"]
                       if alarm["name"] == "notifications_failing")


def user(folder, name, authentication="sha256", privacy="aes", **options):
    """An entry of `users`. Its passphrases are NAME-signs-this and NAME-hides-this."""
    (folder / f"{name}.auth").write_text(f"{name}-signs-this\n")
    (folder / f"{name}.priv").write_text(f"{name}-hides-this\n")
    entry = {"name": name, "authentication": authentication, "authentication_file": f"{name}.auth"}
    encryption = {"privacy": privacy, "privacy_file": f"{name}.priv"} if privacy else {}
    return entry | encryption | options
