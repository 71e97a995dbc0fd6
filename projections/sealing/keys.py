"""The Ed25519 signing key. It lives in a PEM file, so whoever can edit the database cannot sign."""

from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from register.kernel.errors import Unreadable
from register.store.files import new_file

_MOST_BYTES = 4096  # a key is some 120


def public_key_path(path: Path) -> Path:
    return path.with_name(path.name + ".pub")


def ensure_key(path: Path) -> Path:
    """Creates the key and its `.pub` where they are missing, and returns the public key's path."""
    public = public_key_path(path)
    if not path.exists():
        if public.exists():
            raise Unreadable(f"{public} is there but its key {path} is not. Restore the key, or move {public} away.")
        pem = Ed25519PrivateKey.generate().private_bytes(
            serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        _create(path, pem, 0o600)
    if not public.exists():
        _create(public, public_pem(load_private_key(path).public_key()), 0o644)
    return public


def load_private_key(path: Path) -> Ed25519PrivateKey:
    with suppress(ValueError, TypeError, UnsupportedAlgorithm):
        key = serialization.load_pem_private_key(_read(path), None)
        if isinstance(key, Ed25519PrivateKey):
            return key
    raise Unreadable(f"{path} is not an unencrypted Ed25519 private key in PEM.")


def load_public_key(path: Path) -> Ed25519PublicKey:
    return parse_public_key(_read(path), str(path))


def parse_public_key(pem: bytes, source: str) -> Ed25519PublicKey:
    with suppress(ValueError, UnsupportedAlgorithm):
        key = serialization.load_pem_public_key(pem)
        if isinstance(key, Ed25519PublicKey):
            return key
    raise Unreadable(f"{source} is not an Ed25519 public key in PEM. It should begin -----BEGIN PUBLIC KEY-----.")


def public_pem(key: Ed25519PublicKey) -> bytes:
    return key.public_bytes(serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo)


def fingerprint(key: Ed25519PublicKey) -> str:
    return sha256(key.public_bytes_raw()).hexdigest()


def key_id(key: Ed25519PublicKey) -> str:
    """Enough to say which key to fetch. It is a label, and proves nothing."""
    return fingerprint(key)[:8]


def key_named(wanted: str | None, keys: Sequence[Ed25519PublicKey]) -> Ed25519PublicKey | None:
    """The one with that id, or else the first, which will then fail the signature."""
    return next((key for key in keys if key_id(key) == wanted), keys[0] if keys else None)


def is_signed_by(key: Ed25519PublicKey, signature: bytes, message: bytes) -> bool:
    try:
        key.verify(signature, message)
    except InvalidSignature:
        return False
    return True


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_MOST_BYTES)
    except OSError as error:
        raise Unreadable(f"Cannot read the key {path}: {error.strerror}.") from error


def _create(path: Path, content: bytes, mode: int) -> None:
    """If another process got there first, its file stands."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError), new_file(path, mode) as draft:
        draft.write_bytes(content)
