"""From notes to claims to verdicts: `reading` finds the formulas, `meaning` their sense, `judging` their truth."""
