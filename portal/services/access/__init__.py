"""Who may do what. Routes and services both ask here, and nothing else decides.

The rules are filed by subject, and imported from this package. `may_…` and `manages_…` judge one row, and
`managed_…` says the same for a query.
"""
# ruff: noqa: F403

from portal.services.access.absences import *
from portal.services.access.exams import *
from portal.services.access.papers import *
from portal.services.access.plans import *
from portal.services.access.records import *
from portal.services.access.refusing import *
from portal.services.access.roles import *
from portal.services.access.theses import *
