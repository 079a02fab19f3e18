"""A command taken with care: see what it concerns and what would follow, then confirm it."""

from ..customers.situation import MeterState
from .about import About, about_of
from .confirming import PreviewedRun, confirm, news, preview_run, run_as_previewed
from .outlook import Outlook, outlook_of
