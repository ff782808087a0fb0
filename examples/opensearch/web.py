"""Call OpenSearch and arcstream, which both answer in JSON."""

import base64
import json
import os
import sys
import urllib.error
import urllib.request
from typing import Any

Json = dict[str, Any]

TIMEOUT_SECONDS = 60


def call(method: str, url: str, body: bytes, headers: dict[str, str]) -> Json:
    """Return the JSON of an answer. That of a refusal has the keys "error" and "status"."""
    request = urllib.request.Request(url, body or None, headers, method=method)
    try:
        response = urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS)
    except urllib.error.HTTPError as refusal:
        response = refusal
    except OSError as error:
        sys.exit(f"{url}: {error}")
    with response:
        try:
            answer: Json = json.load(response)
        except ValueError:  # A proxy's refusal, or that of a request over the size limit.
            answer = {"error": f"{url}: the answer has the status {response.status}, and is not JSON"}
    return {**answer, "status": response.status} if "error" in answer else answer


def call_index(method: str, url: str, body: bytes = b"", content_type: str = "application/json") -> Json:
    """Call OpenSearch, with the USER:PASSWORD in the variable OPENSEARCH_LOGIN if that is set."""
    headers = {"Content-Type": content_type}
    if login := os.environ.get("OPENSEARCH_LOGIN"):
        headers["Authorization"] = "Basic " + base64.b64encode(login.encode()).decode()
    return call(method, url, body, headers)


def succeed(what: str, answer: Json) -> Json:
    if "error" in answer:
        sys.exit(f"{what}: {answer['error']}")
    return answer
