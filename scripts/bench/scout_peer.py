"""Inspect Scout's side of the `ask` benchmark.

Usage: python scout_peer.py load ROWS.jsonl FOLDER, and then: python scout_peer.py scan FOLDER URL

`scan` prints the CPU time that it took, start-up included.
"""

import asyncio
import json
import sys
import time
from pathlib import Path

from inspect_ai.model import (
    ChatMessageAssistant,
    ChatMessageUser,
    GenerateConfig,
    get_model,
)
from inspect_scout import (
    Scanner,
    Transcript,
    llm_scanner,
    scan,
    scanner,
    transcripts_db,
    transcripts_from,
)

IN_FLIGHT = 64


@scanner(messages="all")
def checks() -> Scanner[Transcript]:
    return llm_scanner(question="Does the model check its work?", answer="boolean")


async def load(rows: str, folder: str) -> None:
    transcripts = [
        Transcript(
            transcript_id=str(at),
            messages=[
                ChatMessageUser(content=row["problem"]),
                ChatMessageAssistant(content=row["response"]),
            ],
        )
        for at, row in enumerate(map(json.loads, Path(rows).read_text().splitlines()))
    ]
    async with transcripts_db(folder) as database:
        await database.insert(transcripts)


async def count_tokens(text: str) -> int:
    """In place of Inspect's own count, which downloads a vocabulary. This spares Scout a little."""
    return len(text) // 4


def run(folder: str, url: str) -> None:
    config = GenerateConfig(max_connections=IN_FLIGHT)
    model = get_model(
        "openai-api/bench/stand-in", base_url=url, api_key="none", config=config
    )
    model.api.count_text_tokens = count_tokens
    status = scan(
        [checks()],
        transcripts_from(folder),
        scans=f"{folder}-scans",
        model=model,
        max_transcripts=IN_FLIGHT,
        max_processes=1,
        display="none",
        fail_on_error=True,
    )
    if not status.complete:
        raise SystemExit(f"The scan did not finish: {status.errors}")
    print(time.process_time())


if __name__ == "__main__":
    if sys.argv[1] == "load":
        asyncio.run(load(*sys.argv[2:4]))
    else:
        run(*sys.argv[2:4])
