"""Where a client that was written to one OpenAPI description could be let down by a later one."""

_LEAST, _MOST = ("minimum", "minLength", "minItems"), ("maximum", "maxLength", "maxItems")


def breaks(old, new):
    old, new = _inlined(old["paths"], old), _inlined(new["paths"], new)
    for path, operations in old.items():
        for method in operations.keys() - {"parameters"}:
            if method not in new.get(path, ()):
                yield f"{method} {path} is gone"
                continue
            was, now = operations[method], new[path][method]
            yield from _differences(_request(was), _request(now), f"{method} {path} request", sent=True)
            yield from _differences(_answers(was), _answers(now), f"{method} {path} answer", sent=False)


def _inlined(value, document):
    if isinstance(value, dict) and "$ref" in value:
        return _inlined(document["components"]["schemas"][value["$ref"].rpartition("/")[2]], document)
    if isinstance(value, dict):
        return {name: _inlined(each, document) for name, each in value.items()}
    return [_inlined(each, document) for each in value] if isinstance(value, list) else value


def _request(operation):
    parts = {each["name"]: each for each in operation.get("parameters", ())}
    if body := operation.get("requestBody"):
        parts["body"] = body | body["content"]["application/json"]
    required = [name for name, part in parts.items() if part.get("required")]
    return {"properties": {name: part["schema"] for name, part in parts.items()}, "required": required}


def _answers(operation):
    answers = operation["responses"].items()
    kinds = {f"{status} {kind}": x["schema"] for status, each in answers for kind, x in each.get("content", {}).items()}
    return {"properties": kinds}


def _choices(schema):
    if members := schema.get("oneOf") or schema.get("anyOf"):
        return [choice for member in members for choice in _choices(member)]
    if isinstance(schema.get("type"), list):
        return [schema | {"type": kind} for kind in schema["type"]]
    return [schema]


def _differences(old, new, where, sent):
    """Whatever could be sent still can be. Whatever is answered has the fields and types that it had."""
    olds, news = _choices(old), _choices(new)
    pairs = [[(x, y) for y in news] for x in olds] if sent else [[(x, y) for x in olds] for y in news]
    for candidates in pairs:
        found = [list(_of_one_kind(x, y, where, sent)) for x, y in candidates if _are_akin(x, y)]
        yield from min(found, key=len, default=[f"{where} has another type"])


def _are_akin(old, new):
    tags = [each.get("properties", {}).get("type", {}).get("const") for each in (old, new)]
    return tags[0] == tags[1] and (old.get("type") == new.get("type") or None in (old.get("type"), new.get("type")))


def _of_one_kind(old, new, where, sent):
    was, now = set(old.get("required", ())), set(new.get("required", ()))
    yield from (
        f"{where}.{name} is now {'required' if sent else 'optional'}" for name in (now - was if sent else was - now)
    )
    if "enum" in new and (lost := set(old.get("enum", ["anything"] if sent else [])) - set(new["enum"])):
        yield f"{where} has lost {sorted(lost)}"
    for sign, limits in ((1, _LEAST), (-1, _MOST)) if sent else ():
        tighter = (each for each in limits if each in new and (each not in old or sign * new[each] > sign * old[each]))
        yield from (f"{where} has a tighter {each}" for each in tighter)
    for name, field in old.get("properties", {}).items():
        if name in new.get("properties", ()):
            yield from _differences(field, new["properties"][name], f"{where}.{name}", sent)
        else:
            yield f"{where}.{name} is gone"
    for members in ("items", "additionalProperties"):
        if isinstance(old.get(members), dict) and isinstance(new.get(members), dict):
            yield from _differences(old[members], new[members], f"{where}[]", sent)
