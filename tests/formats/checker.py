"""A bundle checker that follows the steps in docs/reference/formats.md, and uses none of the product's code."""

import hashlib
import json
import zipfile
from urllib.parse import unquote

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.serialization import load_pem_public_key


class Unsound(Exception):
    pass


def require(condition, what):
    if not condition:
        raise Unsound(what)


def require_signature(pem, signature, message):
    try:
        load_pem_public_key(pem).verify(signature, message)
    except InvalidSignature:
        raise Unsound("signature") from None


def check(path, pem):
    """Returns each stream's last version."""
    with zipfile.ZipFile(path) as bundle:
        require_signature(pem, bundle.read("manifest.sig"), bundle.read("manifest.json"))
        manifest = json.loads(bundle.read("manifest.json"))
        require((manifest["format"], manifest["format_version"]) == ("tsr-bundle", 1), "format")
        names = [entry.filename for entry in bundle.infolist() if not entry.is_dir()]
        require(sorted(names) == sorted([*manifest["files"], "manifest.json", "manifest.sig"]), "list of files")
        for name, listed in manifest["files"].items():
            content = bundle.read(name)
            require(listed == {"size": len(content), "sha256": hashlib.sha256(content).hexdigest()}, name)
        ends = chain_ends(bundle.read("events.jsonl"))
        require(ends == manifest["streams"], "ends of the streams")
        require(ends == checkpoint_ends(bundle.read("checkpoint.txt").decode(), pem), "checkpoint")
    return {stream: end["version"] for stream, end in ends.items()}


def chain_ends(lines):
    ends = {}
    for event in map(json.loads, lines.splitlines()):
        last = ends.get(event["stream"], {"version": 0, "hash": "0" * 64})
        hashed = "\n".join([last["hash"], event["stream"], str(event["version"]), event["topic"], event["state"]])
        require(event["version"] == last["version"] + 1, event)
        require(event["hash"] == hashlib.sha256(hashed.encode()).hexdigest(), event)
        ends[event["stream"]] = {"version": event["version"], "hash": event["hash"]}
    return ends


def checkpoint_ends(text, pem):
    signed, _, seal = "".join(text.split()).rpartition(";")
    require_signature(pem, bytes.fromhex(seal.split(",")[1]), f"{signed};".encode())
    mark, _, *tips = signed.split(";")
    require(mark == "TSR-CHECKPOINT-1", "format")
    fields = (tip.split(",") for tip in tips)
    return {unquote(stream): {"version": int(version), "hash": hash} for stream, version, hash in fields}
