"""A company's month: what is done and what is next, and a reading round entered by hand."""

from .checklist import (
    Checklist,
    Job,
    JobName,
    Round,
    checklist_of,
    close_obstacle,
    left_undone,
    rounds_of,
    usual_company,
)
from .rounds import Entry, Line, Sheet, Verdict, enter_round, round_sheet
