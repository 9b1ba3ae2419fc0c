"""The patches of the state shown, and the one numbered list that they share with communities."""
