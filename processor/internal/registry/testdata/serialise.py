"""Register schemas at the URL given, and print records as Confluent's Python serializers write them, as JSON lines."""

import base64
import datetime
import decimal
import importlib
import json
import sys
import tempfile
import uuid
from pathlib import Path

import grpc_tools
from confluent_kafka import schema_registry
from confluent_kafka.schema_registry import Schema, SchemaReference, SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroSerializer
from confluent_kafka.schema_registry.json_schema import JSONSerializer
from confluent_kafka.schema_registry.protobuf import ProtobufSerializer
from confluent_kafka.serialization import MessageField, SerializationContext
from grpc_tools import protoc

BODY = "<h1>Café news</h1><p>Contoso said it didn&#39;t buy Bank of <b>Leeds</b>.</p>"
BIG = 2**63 - 1
client = SchemaRegistryClient({"url": sys.argv[1]})
# That registry has no GUIDs, so the records with a header get theirs from the library's own stand-in.
stand_in = SchemaRegistryClient.new_client({"url": "mock://"})
in_header = {"schema.id.serializer": schema_registry.header_schema_id_serializer}


def emit(key, serializer, value, registry=None):
    context = SerializationContext(key, MessageField.VALUE, [])
    record = {"Key": key, "Value": base64.b64encode(serializer(value, context)).decode()}
    if registry:
        registered = registry.get_latest_version(key + "-value")
        record["Header"] = base64.b64encode(context.headers[0][1]).decode()
        record["Path"] = "/schemas/guids/" + registered.guid
        record["Schema"] = {"schema": registered.schema.schema_str, "schemaType": registered.schema.schema_type}
    print(json.dumps(record))


def logical(name, kind, logical_type, **more):
    return {"name": name, "type": {"type": kind, "logicalType": logical_type, **more}}


author = {"type": "record", "name": "Author", "namespace": "news", "fields": [{"name": "name", "type": "string"}]}
client.register_schema("author", Schema(json.dumps(author), "AVRO"))
fields = [
    {"name": "id", "type": "long"},
    {"name": "body", "type": ["null", "string"]},
    {"name": "summary", "type": ["null", "string"]},
    {"name": "authors", "type": {"type": "array", "items": ["string", "Author"]}},
    {"name": "desk", "type": ["null", {"type": "enum", "name": "Desk", "symbols": ["HOME", "CITY"]}]},
    {"name": "views", "type": {"type": "map", "values": "double"}},
    {"name": "sent", "type": ["null", {"type": "long", "logicalType": "timestamp-millis"}]},
    logical("day", "int", "date"),
    logical("hour", "int", "time-millis"),
    logical("fee", "bytes", "decimal", precision=6, scale=2),
    logical("ref", "string", "uuid"),
    {"name": "mark", "type": "bytes"},
]
article = json.dumps({"type": "record", "name": "Article", "namespace": "news", "fields": fields})
emit(
    "avro",
    AvroSerializer(client, Schema(article, "AVRO", [SchemaReference("news.Author", "author", 1)])),
    {
        "id": BIG,
        "body": BODY,
        "summary": None,
        "authors": ["Bo", {"name": "Ada"}],
        "desk": "CITY",
        "views": {"b": 1.5, "a": float("nan")},
        "sent": datetime.datetime(2021, 3, 5, 9, 30, 0, 250000, datetime.UTC),
        "day": datetime.date(2021, 3, 5),
        "hour": datetime.time(9, 30),
        "fee": decimal.Decimal("-12.50"),
        "ref": uuid.UUID(int=7),
        "mark": b"\x00\xff",
    },
)
emit("avro-string", AvroSerializer(client, '"string"'), BODY)
plain = json.dumps({"type": "record", "name": "Note", "fields": [{"name": "body", "type": "string"}]})
emit("avro-header", AvroSerializer(stand_in, plain, conf=in_header), {"body": BODY}, stand_in)

shape = {"title": "Article", "type": "object", "properties": {"id": {"type": "integer"}, "body": {"type": "string"}}}
emit("json", JSONSerializer(json.dumps(shape), client), {"id": BIG, "body": BODY})

FILES = {
    "author.proto": "package news; message Author { string full_name = 1; }",
    "article.proto": """package news; import "author.proto"; import "google/protobuf/timestamp.proto";
        message Other { int32 number = 1; }
        message Feed { message Article {
            int64 id = 1; string body = 2; repeated Author authors = 3;
            google.protobuf.Timestamp sent = 4; bool paid = 5;
        } }""",
    "note.proto": "package notes; message First { bool flag = 1; } message Note { string body = 1; }",
}
with tempfile.TemporaryDirectory() as folder:
    for name, text in FILES.items():
        Path(folder, name).write_text('syntax = "proto3"; ' + text)
    standard = Path(grpc_tools.__file__).with_name("_proto")
    protoc.main(["protoc", f"-I{folder}", f"-I{standard}", f"--python_out={folder}", *FILES])
    sys.path.append(folder)
    Article = importlib.import_module("article_pb2").Feed.Article
    Note = importlib.import_module("note_pb2").Note

message = Article(id=BIG, body=BODY, authors=[{"full_name": "Ada"}], sent={"seconds": 1614936600})
emit("protobuf", ProtobufSerializer(Article, client), message)
emit("protobuf-header", ProtobufSerializer(Note, stand_in, in_header), Note(body=BODY), stand_in)
