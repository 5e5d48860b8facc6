"""Stores each graduation, and the order of the stages that a thesis has reached."""

import sqlalchemy as sa
from alembic import op

revision = "1798149001"
down_revision = "1798149000"
branch_labels = ()

# Until now a thesis was shown as finished if it had cleared whichever stage was last.
_LAST = "(SELECT id FROM stages WHERE NOT archived ORDER BY position DESC, id DESC LIMIT 1)"
_BACKFILL = f"""
    UPDATE theses SET final_stage_id = {_LAST}
    WHERE id IN (SELECT thesis_id FROM earlier_passes WHERE stage_id = {_LAST})
    OR id IN (
        SELECT thesis_id FROM defenses JOIN results ON results.defense_id = defenses.id
        WHERE stage_id = {_LAST} AND cleared_on IS NOT NULL
    )
"""


def upgrade() -> None:
    with op.batch_alter_table("theses", schema=None) as batch_op:
        batch_op.add_column(
            sa.Column("final_stage_id", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=True)
        )
        batch_op.add_column(sa.Column("reached_stages", sa.JSON(), nullable=False, server_default="[]"))
        batch_op.create_foreign_key(
            batch_op.f("fk_theses_final_stage_id"), "stages", ["final_stage_id"], ["id"]
        )
    with op.batch_alter_table("theses", schema=None) as batch_op:
        batch_op.alter_column("reached_stages", server_default=None)
    op.execute(_BACKFILL)
