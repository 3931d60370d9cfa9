"""Everything that users ask for outside the weekly schedule: plans, previews, replays, rotas and notices."""
