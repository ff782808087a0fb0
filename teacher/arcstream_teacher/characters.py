"""What the teacher's parts agree on about characters."""

import zlib

# Treebanks of web text have few typographic quotes, and edited text is full of them. Each becomes one plain
# character, so that offsets stay as they are.
_PLAIN_QUOTES = str.maketrans("“”„‘’", "\"\"\"''")


def plain_quotes(text: str) -> str:
    return text.translate(_PLAIN_QUOTES)


def bucket(text: str, buckets: int) -> int:
    """Hashes text to 1..buckets-1, alike in every process. Bucket 0 is left for padding."""
    return 1 + zlib.crc32(text.encode()) % (buckets - 1)
