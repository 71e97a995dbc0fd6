"""Evidence, for supervisors and investigators."""

from typing import get_args

from flask import Response, send_file
from marshmallow import Schema, fields, validate

from api.rest.answers import BOOLEAN, INTEGER, STRING, TIME, array, nullable, one_of, record
from api.rest.routes import Routes, query_of, strict_query_of
from api.schemas import checks
from api.schemas.fields import Date, Text
from api.web.context import auditor, reply, service
from projections.evidence import inquiry
from projections.evidence.report import Check
from projections.evidence.stored import LAST
from projections.sealing.restores import declared_restores, restore_in_words

routes = Routes("evidence", "Proof that the record was not edited")
blueprint = routes.blueprint

PEM, ZIP = "application/x-pem-file", "application/zip"
FAULT = record(check=one_of(*get_args(Check)), stream=nullable(STRING), version=nullable(INTEGER), message=STRING)
REPORT = record(
    sound=BOOLEAN,
    summary=STRING,
    events=INTEGER,
    streams=INTEGER,
    faults=array(FAULT),
    notes=array(STRING),
    uncovered=INTEGER,
    uncovered_since=nullable(TIME),
    restores=array(STRING),
)
CHECKPOINT = record(checkpoint=STRING, at=TIME, signed=BOOLEAN)
WHOLE = record(checkpoint=STRING, at=TIME, through=INTEGER, restores=array(STRING))
CHAIN = record(
    events=array(record(stream=STRING, version=INTEGER, id=INTEGER, topic=STRING, state=STRING, hash=STRING))
)


class VerificationQuery(Schema):
    checkpoint = Text(validate=checks.length(None, 4000), metadata={"description": "As printed on a PDF"})


class ChainQuery(Schema):
    after = fields.Integer(load_default=0, validate=validate.Range(0, LAST), metadata={"description": "An event's id"})
    through = fields.Integer(load_default=LAST, validate=validate.Range(0, LAST))


BundleQuery = Schema.from_dict(
    {
        "sections": Text(required=True, metadata={"description": "Section ids, with commas between them"}),
        "from": Date(metadata={"description": "The first day to print. With neither this nor `to`, the latest week"}),
        "to": Date(),
        "certificate": fields.Boolean(
            metadata={"description": "Answer with a zip of the bundle and its draft certificate"}
        ),
    },
    name="BundleQuery",
)


@routes.get("/sections/<section_id>/verification", REPORT, VerificationQuery)
def verify_section(section_id: str) -> Response:
    """Verify a section, with its stations and staff"""
    auditor()
    checkpoint = query_of(VerificationQuery).get("checkpoint")
    return reply(inquiry.check_section(service().record, section_id, checkpoint).as_json())


@routes.get("/sections/<section_id>/checkpoint", CHECKPOINT)
def take_checkpoint(section_id: str) -> Response:
    """Take a checkpoint of a section and its stations"""
    auditor()
    checkpoint = inquiry.section_checkpoint(service().record, section_id)
    return reply({"checkpoint": checkpoint.text, "at": checkpoint.at.isoformat(), "signed": checkpoint.signed})


@routes.get("/checkpoint", WHOLE)
def take_whole_checkpoint() -> Response:
    """Take a signed checkpoint of every stream"""
    auditor()
    strict_query_of(Schema)
    checkpoint, through = inquiry.whole_checkpoint(record := service().record)
    restores = list(map(restore_in_words, declared_restores(record.archive)))
    taken = {"checkpoint": checkpoint.compact, "at": checkpoint.at.isoformat()}
    return reply({**taken, "through": through, "restores": restores})


@routes.get("/chain", CHAIN, ChainQuery)
def read_chain() -> Response:
    """Read events exactly as they were hashed, to check that one checkpoint extends another"""
    auditor()
    return reply({"events": inquiry.chain_page(service().record, **strict_query_of(ChainQuery))})


@routes.get("/bundle", query=BundleQuery, media=[ZIP])
def export_bundle() -> Response:
    """Export a sealed bundle of some sections"""
    staff, query = auditor(), query_of(BundleQuery)
    sections = [name.strip() for name in query["sections"].split(",") if name.strip()]
    bundle = inquiry.sealed_bundle(service().record, sections, query.get("from"), query.get("to"), staff.id)
    if query.get("certificate"):
        bundle = inquiry.with_certificate(service().record, bundle)
    return send_file(bundle.file, ZIP, as_attachment=True, download_name=bundle.file_name, conditional=False)


@routes.get("/public-key", media=[PEM])
def read_public_key() -> Response:
    """Read the public key that checkpoints and bundles are verified against"""
    auditor()
    return Response(inquiry.public_key_pem(service().record), content_type=PEM)
