"""The therapist's site, which `wingbeat review` serves. Start at `server.create_app`.

Serving: `server`, `guard`, `caseload` (addresses), `views` (GET), `actions` (POST), `downloads`, `pages` (templates).
Single pages: `patient_page`, `standing_page`, `live_page`, `network_page`, `record_page`, `level_page`, `import_page`.
Forms: `numbers` reads what is typed, `questions` asks back, and `dosing` confirms a large change.
The record: `record`, `moving`, `recordings`, `importing`. The programme: `programmes`, `own_levels`, `receipts`.
Reading: `index` and `edition` (cached summaries), `controls`, `live`.
Over the weeks: `course` gathers `counting`, `series` and `prescribed`; `trends` makes tables and charts of them.
Flags: `flags`, from `decline`, `adherence` and `pain`.
Changing: `patients`, `orders`, `notes`, `merging`, `filing`, and `inbox`, the clinic's side of `wingbeat/exchange`.
"""

from streams.namesakes import refuse_namesakes

refuse_namesakes("recorder", "game", "assets")
