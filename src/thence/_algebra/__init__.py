"""The one relational algebra, and its SQL for either engine."""
