"""What travels between a patient's home and the clinic, and what each remembers of it.

`at_home.py` is the home's side. The clinic's is part of the therapist's site: `wingbeat/clinic/inbox.py`.
"""

from streams.namesakes import refuse_namesakes

refuse_namesakes("recorder")
