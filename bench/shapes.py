"""Ordinary shapes of data and schema, each with one keyword or one habit of writers on its hot path."""
import base64
import functools
import itertools
import json
import random
import string
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import records
from records import Json
from workloads import ARRAY, LINES, Recipe, compact, event_schema, object_of

LEAST_RATIO = 0.5
# For lookaround, and for input that is all invalid.
LEAST_RATIO_WHEN_HARD = 0.3

Draw = Callable[[random.Random], Json]


@dataclass(frozen=True)
class Shape:
    name: str
    schema: Json
    recipe: Recipe
    options: tuple[str, ...] = ()
    target: float = LEAST_RATIO
    status: int = 0


def stream(values: Callable[[random.Random], Iterator[Json]], spell: Callable[[Json], str] = compact) -> Recipe:
    return Recipe(values, spell, repeats=True)


def drawn(draw: Draw, frame: tuple[str, str, str] = LINES) -> Recipe:
    return Recipe(lambda rng: (draw(rng) for _ in itertools.count()), frame=frame, repeats=True)


def members(name: str, rules: dict[str, tuple[Json, Draw]], *options: str, target: float = LEAST_RATIO) -> Shape:
    """Records of an id and these members, each with its rule and the source of its values."""
    rules = {"id": (INTEGER, number)} | rules
    return Shape(name, object_of({member: rule for member, (rule, _) in rules.items()}),
                 drawn(lambda rng: {member: draw(rng) for member, (_, draw) in rules.items()}), options, target)


def thrice(name: str, rule: Json, draw: Draw, *options: str, target: float = LEAST_RATIO) -> Shape:
    return members(name, dict.fromkeys(("first", "second", "third"), (rule, draw)), *options, target=target)


INTEGER, STRING, NUMBER = ({"type": kind} for kind in ("integer", "string", "number"))


def text(**rules: Json) -> Json:
    return STRING | rules


def array(items: Json, **rules: Json) -> Json:
    return {"type": "array", "items": items} | rules


def closed(properties: dict[str, Json]) -> Json:
    return object_of(properties) | {"additionalProperties": False}


def number(rng: random.Random) -> int:
    return rng.randrange(10**6)


def word(rng: random.Random) -> str:
    return rng.choice(records.TAGS)


def sentence(rng: random.Random) -> str:
    return " ".join(rng.choices(records.WORDS, k=rng.randint(3, 12)))


def price(rng: random.Random) -> float:
    return rng.randrange(100, 99999) / 100


def some(draw: Draw, least: int = 2, most: int = 10) -> Draw:
    return lambda rng: [draw(rng) for _ in range(rng.randint(least, most))]


def one_of(values: list[Json]) -> Draw:
    return lambda rng: rng.choice(values)


def of_events() -> Iterator[Shape]:
    event = event_schema()
    rules = event["properties"]
    events = stream(records.events)
    yield Shape("members in changing order", event, stream(records.shuffled_events))
    yield Shape("spaces after separators", event, stream(records.events, functools.partial(json.dumps, ensure_ascii=False)))
    yield Shape("escapes", event, stream(records.quoting_events, functools.partial(compact, ensure_ascii=True)))
    yield Shape("members the schema omits", object_of({"id": rules["id"]}), events)
    yield Shape("$ref", event | {"$defs": rules, "properties": {name: {"$ref": f"#/$defs/{name}"} for name in rules}}, events)
    yield Shape("allOf and unevaluatedProperties",
                {"allOf": [{"properties": {name: rule}} for name, rule in rules.items()], "required": event["required"],
                 "unevaluatedProperties": False}, events)
    yield Shape("tagged oneOf",
                {"oneOf": [event | {"properties": rules | {"kind": {"const": kind}}} for kind in records.KINDS]}, events)
    yield Shape("chain of if and then", event | {"allOf": [
        {"if": {"properties": {"kind": {"const": kind}}},
         "then": {"required": ["lines"], "properties": {"tags": {"maxItems": 4 + n}}}}
        for n, kind in enumerate(records.KINDS)]}, events)
    yield Shape("dependentRequired, dependentSchemas", event | {
        "dependentRequired": {"note": ["user", "tags"], "lines": ["kind"]},
        "dependentSchemas": {"note": {"properties": {"ts": {"minimum": 1}}}}}, events)
    yield Shape("not", event | {"not": {"anyOf": [{"required": ["password"]}, {"properties": {"kind": {"const": "test"}}}]}},
                events)
    yield Shape("minProperties, maxProperties", event | {"minProperties": 3, "maxProperties": 12}, events)
    yield Shape("--unique-names", event, events, ("--unique-names",))
    for name, options in (("printed", ()), ("counted", ("--max-errors=0",))):
        yield Shape(f"every record invalid, {name}", event, stream(functools.partial(records.dirty_events, every=1)),
                    options, LEAST_RATIO_WHEN_HARD, 1)
    yield Shape("every record invalid, no bad value twice", event,
                stream(lambda rng: (good | {"ts": f"at {good['ts']}"} for good in records.events(rng))),
                target=LEAST_RATIO_WHEN_HARD, status=1)


def of_strings() -> Iterator[Shape]:
    def blob(rng: random.Random) -> str:
        return base64.b64encode(rng.randbytes(rng.randint(200, 3000))).decode()

    def version(rng: random.Random) -> str:
        return f"{rng.randrange(20)}.{rng.randrange(40)}.{rng.randrange(100)}{rng.choice(['', '', '-rc.1', '-beta'])}"

    yield thrice("pattern with lookahead", text(pattern=r"^(?!\s*$).+"), sentence, target=LEAST_RATIO_WHEN_HARD)
    yield members("base64 under a pattern", {"data": (text(pattern="^[A-Za-z0-9+/]*={0,2}$"), blob)})
    yield thrice("pattern with groups", text(pattern=r"^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)(-[0-9a-z]+(\.[0-9a-z]+)*)?$"),
                 version)
    yield thrice("hex digests under a pattern", text(pattern="^[0-9a-f]{64}$"), lambda rng: rng.randbytes(32).hex())
    yield thrice("unanchored pattern", text(pattern=r"\S+@\S+"), lambda rng: f"{sentence(rng)} {word(rng)}@example.com")
    yield thrice("pattern of Unicode classes", text(pattern=r"^[\p{L} ]+$"), sentence)
    yield thrice("minLength, maxLength", text(minLength=8, maxLength=110), lambda rng: sentence(rng)[:100].ljust(8, "."))
    codes = ["".join(letters) + str(n % 97) for n, letters in enumerate(itertools.product(string.ascii_uppercase, repeat=4))
             if n % 22 == 0][:20_000]
    yield thrice("enum of 20,000 codes", {"enum": codes}, one_of(codes))
    yield thrice("oneOf of 250 consts", {"oneOf": [{"const": code, "title": code} for code in codes[::80]]}, one_of(codes[::80]))
    yield thrice("anyOf of two patterns", {"anyOf": [text(pattern=r"^\d{5}$"), text(pattern=r"^[A-Z]{4}\d+$")]},
                 lambda rng: rng.choice([f"{rng.randrange(10**5):05}", rng.choice(codes)]))
    formats = {"id": "uuid", "at": "date-time", "url": "uri", "email": "email", "from": "ipv4"}
    for name, chosen in (("uuid, date-time and uri", ("id", "at", "url")), ("email and ipv4", ("email", "from"))):
        yield Shape(f"asserted {name}", object_of({member: text(format=formats[member]) for member in chosen}),
                    stream(functools.partial(records.visits, names=chosen)), ("--assert-formats",))
    yield members("asserted date, hostname, ipv6, duration", {
        "day": (text(format="date"), lambda rng: f"20{rng.randint(10, 30)}-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}"),
        "host": (text(format="hostname"), lambda rng: f"{word(rng)}-{rng.randrange(100)}.example.org"),
        "address": (text(format="ipv6"), lambda rng: f"2001:db8:{rng.getrandbits(16):x}::{rng.getrandbits(16):x}"),
        "lasts": (text(format="duration"), lambda rng: f"PT{rng.randrange(24)}H{rng.randrange(60)}M"),
    }, "--assert-formats")


def of_numbers() -> Iterator[Shape]:
    yield members("prices under multipleOf", {"prices": (array(NUMBER | {"multipleOf": 0.01}), some(price))})
    yield members("integers under multipleOf",
                  {"sizes": (array(INTEGER | {"multipleOf": 5}), some(lambda rng: 5 * number(rng)))})
    yield members("fractions between bounds", {"vector": (array(NUMBER | {"minimum": -1, "exclusiveMaximum": 1}),
                                                          some(lambda rng: rng.uniform(-1, 1), 64, 64))})
    yield members("exponents between bounds", {"values": (
        array(NUMBER | {"exclusiveMinimum": 0, "maximum": 0.5}),
        some(lambda rng: float(f"{rng.uniform(1, 9):.4}e-{rng.randint(5, 30)}")))})
    yield thrice("64-bit integers between bounds", INTEGER | {"minimum": 0, "maximum": 2**63 - 1},
                 lambda rng: rng.getrandbits(63))
    statuses = [200, 201, 204, 301, 302, 304, 400, 401, 403, 404, 409, 429, 500, 502, 503]
    yield thrice("enum of integers", {"enum": statuses}, one_of(statuses))
    yield Shape("20-byte records", object_of({"t": INTEGER, "v": INTEGER | {"maximum": 100}}), stream(records.readings))


def of_objects() -> Iterator[Shape]:
    def labels(rng: random.Random) -> Json:
        return {f"{rng.choice('sn')}_{word(rng)}_{rng.randrange(100)}": None for _ in range(rng.randint(3, 12))}

    def typed_labels(rng: random.Random) -> Json:
        return {name: word(rng) if name[0] == "s" else number(rng) for name in labels(rng)}

    def tree(rng: random.Random, depth: int = 0) -> Json:
        return {"name": word(rng), "children": [tree(rng, depth + 1) for _ in range(rng.randint(0, 3) if depth < 5 else 0)]}

    wide = {name: text(maxLength=20) if n % 2 else INTEGER | {"minimum": 0} for n, name in enumerate(records.WIDE_NAMES)}
    yield Shape("100 properties", object_of(wide), stream(records.wide_objects))
    yield Shape("10 of 100 optional properties", closed(wide) | {"required": []}, drawn(
        lambda rng: {records.WIDE_NAMES[n]: word(rng) if n % 2 else number(rng) for n in sorted(rng.sample(range(100), 10))}))
    yield Shape("maps under patternProperties, propertyNames",
                {"type": "object", "patternProperties": {"^s_": STRING, "^n_": INTEGER}, "additionalProperties": False,
                 "propertyNames": {"pattern": "^[a-z0-9_]+$", "maxLength": 32}}, drawn(typed_labels))
    yield Shape("maps under additionalProperties", {"type": "object", "additionalProperties": {"type": ["string", "integer"]}},
                drawn(typed_labels))
    common = {"id": INTEGER, "name": STRING, "amount": NUMBER}
    last = ["card", "iban", "wallet", "voucher", "cheque", "token"]
    yield Shape("oneOf of six objects with no tag", {"oneOf": [closed(common | {name: STRING}) for name in last]}, drawn(
        lambda rng: {"id": number(rng), "name": sentence(rng), "amount": price(rng), rng.choice(last): word(rng)}))
    yield Shape("anyOf of required", object_of(common) | {"anyOf": [{"required": [name]} for name in last]}, drawn(
        lambda rng: {"id": number(rng), "name": sentence(rng), "amount": price(rng), rng.choice(last): word(rng)}))
    yield thrice("anyOf of null and an object", {"anyOf": [closed({"at": INTEGER, "by": STRING}), {"type": "null"}]},
                 lambda rng: rng.choice([None, {"at": number(rng), "by": word(rng)}]))
    units = [{"unit": name, "scale": scale} for name in ("m", "kg", "s") for scale in (1, 1000)]
    yield thrice("enum of objects", {"enum": units}, one_of(units))
    yield Shape("recursive $ref", closed({"name": STRING, "children": array({"$ref": "#"})}), drawn(tree))
    yield Shape("recursive $dynamicRef",
                {"$dynamicAnchor": "node"} | closed({"name": STRING, "children": array({"$dynamicRef": "#node"})}), drawn(tree))


def of_arrays() -> Iterator[Shape]:
    def line(rng: random.Random) -> Json:
        return {"sku": f"SKU-{number(rng)}", "qty": rng.randint(1, 20)}

    def row(rng: random.Random) -> Json:
        return [number(rng), word(rng), price(rng), rng.random() < 0.5]

    lines = array(object_of({"sku": STRING, "qty": INTEGER}))
    columns = [INTEGER, STRING, NUMBER, {"type": "boolean"}]
    yield Shape("contains over a huge array", lines | {"contains": {"properties": {"qty": {"const": 20}}}, "minContains": 2,
                                                       "maxContains": 10**12}, drawn(line, ARRAY))
    yield members("contains in each record", {"tags": (array(STRING, contains={"const": "stock"}),
                                                       lambda rng: rng.sample([*some(word)(rng), "stock"], 3) + ["stock"])})
    yield Shape("a short unique array of strings", object_of({"tags": array(STRING, uniqueItems=True)}),
                stream(records.tag_lists))
    yield members("a unique array of 50 integers",
                  {"ids": (array(INTEGER, uniqueItems=True), lambda rng: rng.sample(range(10**6), 50))})
    yield members("a short unique array of objects", {"lines": (lines | {"uniqueItems": True}, lambda rng: [
        {"sku": f"SKU-{sku}", "qty": rng.randint(1, 20)} for sku in rng.sample(range(10**6), rng.randint(1, 6))])})
    yield members("uniqueKeys, ordering in each record", {"lines": (
        lines | {"uniqueKeys": ["/sku"], "ordering": [{"by": "/qty"}]},
        lambda rng: [{"sku": f"SKU-{sku}", "qty": n} for n, sku in enumerate(rng.sample(range(10**6), rng.randint(1, 6)))])})
    yield members("tuples under prefixItems", {"rows": (array(array(False, prefixItems=columns, minItems=4)), some(row))})
    yield members("unevaluatedItems", {"rows": (array({"allOf": [{"prefixItems": columns}], "unevaluatedItems": False}),
                                                some(row))})


def all_shapes() -> Iterator[Shape]:
    return itertools.chain(of_events(), of_strings(), of_numbers(), of_objects(), of_arrays())
