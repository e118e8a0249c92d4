"""Seeded, endless streams of the values that the benchmarks check."""
import itertools
import random
import uuid
from collections.abc import Callable, Iterator
from typing import Any

Json = Any

WORDS = (
    "the of stream array record value order ship north invoice window engine river "
    "café naïve Zürich 東京 данные paper signal market garden orbit copper winter"
).split()
TAGS = "new sale gift bulk promo mobile web retry beta eu us apac".split()
KINDS = ["view", "click", "purchase", "refund", "signup"]
COUNTRIES = ["US", "DE", "JP", "BR", "IN", "FR"]
WIDE_NAMES = [f"{WORDS[n % 13]}_{n}" for n in range(100)]


def events(rng: random.Random) -> Iterator[Json]:
    for n in itertools.count(1):
        user = rng.randrange(1, 10**7)
        event = {
            "id": n,
            "ts": 1_700_000_000_000 + n * 7,
            "kind": rng.choice(KINDS),
            "user": {
                "id": user,
                "email": f"user{user}@example.com",
                "country": rng.choice(COUNTRIES),
                "verified": rng.random() < 0.8,
            },
            "lines": [
                {
                    "sku": f"SKU-{rng.randrange(10**6):06d}",
                    "qty": rng.randint(1, 20),
                    "price": rng.randrange(100, 99999) / 100,
                }
                for _ in range(rng.randint(1, 3))
            ],
            "tags": rng.sample(TAGS, rng.randint(0, 4)),
        }
        if rng.random() < 0.5:
            event["note"] = " ".join(rng.choices(WORDS, k=rng.randint(3, 12)))
        yield event


def dirty_events(rng: random.Random, every: int = 10) -> Iterator[Json]:
    """One event in `every` has exactly one fault."""
    for event in events(rng):
        match event["id"] % (4 * every) / every:
            case 0:
                event["user"]["email"] = "nobody"
            case 1:
                event["lines"][0]["qty"] = 0
            case 2:
                del event["kind"]
            case 3:
                event["ts"] = "soon"
        yield event


def shuffled_events(rng: random.Random) -> Iterator[Json]:
    def shuffled(value: Json) -> Json:
        if isinstance(value, dict):
            return {name: shuffled(value[name]) for name in rng.sample(list(value), len(value))}
        return [shuffled(item) for item in value] if isinstance(value, list) else value

    return map(shuffled, events(rng))


def quoting_events(rng: random.Random) -> Iterator[Json]:
    return ({**event, "note": '"' + '"\n\t"'.join(rng.choices(WORDS, k=8)) + '"'} for event in events(rng))


def features(rng: random.Random) -> Iterator[Json]:
    def point() -> Json:
        return [round(rng.uniform(-180, 180), 6), round(rng.uniform(-90, 90), 6)]

    def points() -> Json:
        return [point() for _ in range(rng.randint(4, 24))]

    shapes: dict[str, Callable[[], Json]] = {"Point": point, "LineString": points, "Polygon": lambda: [points()]}
    for n in itertools.count():
        kind = rng.choice(list(shapes))
        # The tag comes last, as it does from writers that sort keys.
        geometry = {"coordinates": shapes[kind](), "type": kind}
        yield {"geometry": geometry, "id": n, "properties": {"name": rng.choice(WORDS)}, "type": "Feature"}


def documents(rng: random.Random) -> Iterator[Json]:
    sentences = [" ".join(rng.choices(WORDS, k=rng.randint(8, 30))) + "." for _ in range(5000)]
    for n in itertools.count():
        paragraphs = (" ".join(rng.choices(sentences, k=5)) for _ in range(rng.randint(1, 10)))
        yield {
            "id": f"doc-{n}",
            "url": f"https://example.org/{rng.randrange(10**9)}",
            "score": round(rng.random(), 4),
            "text": "\n\n".join(paragraphs),
        }


def ids(_: random.Random) -> Iterator[Json]:
    """Distinct and scattered: an odd multiplier permutes the residues of a power of two."""
    return (n * 0x9E3779B97F4A7C15 % (1 << 48) for n in itertools.count())


def wide_objects(rng: random.Random) -> Iterator[Json]:
    while True:
        yield {name: rng.choice(WORDS) if n % 2 else rng.randrange(10**5) for n, name in enumerate(WIDE_NAMES)}


def visits(rng: random.Random, names: tuple[str, ...]) -> Iterator[Json]:
    while True:
        visit = {
            "id": str(uuid.UUID(int=rng.getrandbits(128))),
            "at": f"2026-{rng.randint(1, 12):02d}-{rng.randint(1, 28):02d}T12:{rng.randrange(60):02d}:00Z",
            "email": f"user{rng.randrange(10**7)}@example.com",
            "from": ".".join(str(rng.randrange(256)) for _ in range(4)),
            "url": f"https://example.org/{rng.choice(TAGS)}?page={rng.randrange(1000)}",
        }
        yield {name: visit[name] for name in names}


def readings(rng: random.Random) -> Iterator[Json]:
    return ({"t": 100_000 + n, "v": rng.randrange(100)} for n in itertools.count())


def tag_lists(rng: random.Random) -> Iterator[Json]:
    return ({"tags": rng.sample(TAGS, 5)} for _ in itertools.count())
