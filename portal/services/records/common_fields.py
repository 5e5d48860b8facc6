"""The fields that several registers have."""

from portal.engine.message import say
from portal.services.records import parsers
from portal.services.records.fields import Field
from portal.tables.values import identifier, long_number

CODE = Field(
    "code", say("Code"), identifier, say("Short, and used in tables. It cannot change later."), required=True
)
NAME = Field("name", say("Name"), required=True)
EMAIL = Field("email", say("E-mail"), parsers.email)
PHONE = Field("phone", say("Phone"), long_number)
