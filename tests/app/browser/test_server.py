"""The page's server and its guards, tried on the one that the tests start."""

import base64
import http.client
import json

import psutil
from helpers import PRESS_FIT

from jointlab.web.uploads import bundled


def request(server, path, body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request("GET" if body is None else "POST", path, body if body is None else json.dumps(body), headers)
    answer = connection.getresponse()
    return answer.status, answer.read().decode()


def test_a_newer_solve_ends_the_older(server):
    slow = {"text": json.dumps(PRESS_FIT | {"plasticity": True, "interference": 0.2, "tolerance": 1e-4})}
    first, _ = (json.loads(request(server, "/api/solve", {"case": slow})[1]) for _ in range(2))
    assert json.loads(request(server, "/api/job", first)[1])["state"] == "cancelled"
    request(server, "/api/preview", {"case": slow})


def test_it_listens_on_the_loopback_address_alone_and_refuses_strangers(server):
    assert {each.laddr.ip for each in psutil.Process(server.pid).net_connections("inet")} == {"127.0.0.1"}
    assert request(server, "/")[0] == 200
    assert request(server, "/", Host=f"example.org:{server.port}")[0] == 403
    assert request(server, "/api/start", {}, Origin="http://example.org")[0] == 403
    assert request(server, "/api/open", "", **{"Content-Length": str(10**8)})[0] == 413


def test_it_opens_no_file_that_a_request_names(server, tmp_path):
    (private := tmp_path / "private.msh").write_text("$MeshFormat")
    answer = request(server, "/api/preview", {"case": {"text": json.dumps(PRESS_FIT | {"mesh": str(private)})}})[1]
    assert "opens no file" in answer
    assert request(server, "/../api.py")[0] == request(server, "/report/..%2F..%2Fapi.py")[0] == 404


def test_an_uploads_name_is_only_a_label_and_a_bundle_keeps_the_limits(server, tmp_path):
    def sent(route, name, content):
        return json.loads(request(server, route, {"name": name, "content": base64.b64encode(content).decode()})[1])

    assert sent("/api/drawing", str(tmp_path / "a.dxf"), b"0") == {"name": "a.dxf"} and not list(tmp_path.iterdir())
    large = bundled({"case.toml": b'model = "impact"', "a.dxf": bytes(6 * 2**20)})
    assert "limit of 5 MB" in sent("/api/open", "case.zip", large)["errors"][0]["message"]
    (private := tmp_path / "private.dxf").write_text("0")
    case = {"data": {"model": "custom", "kind": "plane_stress", "bodies": {"a": {"drawing": str(private)}}}}
    assert "opens no file" in request(server, "/api/outlines", {"case": case})[1]
    assert "bundle" not in request(server, "/api/save", {"case": case})[1]
