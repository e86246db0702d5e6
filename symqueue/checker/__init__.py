"""From notes to claims to verdicts.

reading/     text to trees of the author's names
judging/     whether a relation holds at sample points, from the model's rates
meaning/     the model, and the names, values and conditions in force
deciding/    each link as a definition, a condition or a claim, and its verdict
weighing/    each section as a whole: its readings, and the verdicts that its other links bear out
explaining/  counterexamples, slips and reports
"""
