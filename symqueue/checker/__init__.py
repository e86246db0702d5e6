"""From notes to claims to verdicts. docs/architecture.md gives the phases."""
