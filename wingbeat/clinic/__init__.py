"""The therapist's site, which `wingbeat review` serves. Start at `server.create_app`.

Serving: `server`, `guard`, `caseload` (addresses), `views` (GET), `actions` (POST), `pages` (templates).
Reading: `index` and `edition` (cached summaries), `trends`, `controls`, `live`.
Changing: `patients`, `orders`, `notes`, `merging`, and `inbox`, the clinic's side of `wingbeat/exchange`.
"""

from streams.namesakes import refuse_namesakes

refuse_namesakes("recorder", "game", "assets")
