"""HEAD is GET without the body (RFC 9110 9.3.2)."""

import http.client
import socket

import pytest

from stores import Store, loopback

TOKEN = "0123456789abcdef"
SIGNED = {"Authorization": f"Bearer {TOKEN}"}


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("head")
    (folder / "token").write_text(TOKEN)
    store = Store(folder, {"http": loopback(), "tokens": [{"name": "noc", "file": "token"}]})
    store.load("dn,rn\n9997000001,D101\n")
    with store.node():
        yield store.config["management"]["http"]


@pytest.mark.parametrize("path, headers, status", [
    ("/", {}, 200), ("/healthz", {}, 200), ("/readyz", {}, 503), ("/v1/status", {}, 401),
    ("/v1/db/numbers/9997000001", SIGNED, 200), ("/v1/db/numbers/9997000002", SIGNED, 404),
    ("/v1/db/export", SIGNED, 200), ("/v1/reload", SIGNED, 405)])
def test_head_has_the_status_and_headers_of_get(address, path, headers, status):
    connection = http.client.HTTPConnection(address, timeout=60)
    answers = {}
    for method in ("HEAD", "GET"):
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        body = response.read()
        answers[method] = response.status, {
            name: value for name, value in response.getheaders() if name != "Date"}

    assert answers["HEAD"] == answers["GET"] and answers["HEAD"][0] == status
    assert int(answers["HEAD"][1]["Content-Length"]) == len(body) > 0


@pytest.mark.parametrize("path", ["/", "/metrics", "/v1/db/export", "/nothing"])
def test_nothing_follows_the_headers(address, path):
    host, port = address.split(":")
    with socket.create_connection((host, int(port)), 60) as connection:
        connection.sendall(f"HEAD {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n"
                           f"Authorization: Bearer {TOKEN}\r\n\r\n".encode())
        answer = connection.makefile("rb").read()

    assert answer.index(b"\r\n\r\n") == len(answer) - 4
