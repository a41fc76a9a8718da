"""Requests to `misstep serve`."""

from __future__ import annotations

import json
import random
import time
import urllib.error
import urllib.request
from typing import Any

from ._types import MisstepError, to_json

# A cluster's proxy is for the internet, and rarely reaches the cluster's own machines.
_OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def post(url: str, body: Any, token: str | None, timeout: float) -> Any:
    """Waits while the server's queue is full, for `timeout` seconds in all."""
    headers = {
        "Content-Type": "application/json",
        **({"Authorization": f"Bearer {token}"} if token else {}),
    }
    request = urllib.request.Request(url, to_json(body), headers)
    deadline = time.monotonic() + timeout
    while True:
        try:
            with _OPENER.open(request, timeout=timeout) as response:
                return json.load(response)
        except urllib.error.HTTPError as error:
            with error:
                message = f"{url} answered {error.code}: {error.read(2000).decode(errors='replace')}"
            if error.code != 429 or time.monotonic() > deadline:
                raise (ValueError if error.code == 400 else MisstepError)(
                    message
                ) from None
            time.sleep(random.uniform(0.1, 1))
        except OSError as error:
            raise MisstepError(
                f"Cannot reach {url}: {getattr(error, 'reason', error)}"
            ) from error
