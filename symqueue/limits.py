"""Bounds on input, each well above real use. docs/limits.md lists them."""

FILE_BYTES = 5_000_000
NOTEBOOK_BYTES = 200_000_000  # with its pictures; its text is held to FILE_BYTES
MODEL_FILE_BYTES = 1_000_000
EXPRESSION_CHARACTERS = 2_000
NESTING = 40
NUMBER_DIGITS = 1_000
EXPONENT = 1_000
FACTORIAL = 400
RATE_DEGREE = 12
RATE_TERMS = 200
RATE_PIECES = 24
SUM_TERMS = 2_000_000
GENERATOR_STATES = 500  # in a matrix that is handed to Python
RANGE_POINTS = 1_000
TITLE_CHARACTERS = 300
DOCUMENT_SECTIONS = 100  # or models on a sheet
TEX_SECONDS = 300

CHAIN_STATES = 20_000
FORMULA_STATES = 1_000  # for any result with symbols in it
SYMBOLIC_STATES = 400  # for an elimination with more than one symbol, or ratio of symbols
ELIMINATION_DIGITS = 30_000  # in the longest number of each equation, added up
CHAIN_COMBINATIONS = 10**10  # of the state variables' values, reachable or not
CHAIN_VARIABLES = 32
CHAIN_RULES = 300
CHAIN_TRANSITIONS = 50_000  # listed one by one
CHAIN_MEASURES = 100
CHAIN_NAME_CHARACTERS = 60
CHAIN_OPERATIONS = 2_500_000  # states times the length of the rules
CHAIN_RATE_TERMS = 10_000  # in a rate or a measure, multiplied out
CHAIN_RESULT_EXPONENT = 10**8  # the power of ten of a number
# FLINT ends the process when memory runs out, so an elimination checks its sizes first.
POLYNOMIAL_VARIABLES = 200
RESULT_DIGITS = 4_000  # Python declines to print a longer number
POLYNOMIAL_TERMS = 1_000_000
ELIMINATION_TERMS = 12_000_000  # in the polynomials held at one time; a long coefficient counts as several
ELIMINATION_UPDATES = 30_000_000  # of rates, in one numeric state reduction

NOTES_TOKENS = 3_000_000  # words and signs in one document, with its inputs and macros expanded
MACRO_TOKENS = 20_000  # that one call of a macro may grow to
MACRO_TOKENS_IN_ALL = 500_000
INPUT_FILES = 200
FORMULA_TOKENS = 20_000
FORMULA_NODES = 4_000  # in one side of a link, with its definitions written out
CLAIM_STEPS = 250_000  # of arithmetic, for one reading of one link
NOTES_STEPS = 1_000_000  # for a document, besides those for its links
LINK_STEPS = 3_000  # that each link adds to them, and may take once they are spent
CLAIM_BITS = 200_000  # in an exact number; a power or factorial past this is held as a ball
CLAIM_STATES = 300  # of a finite chain at one sample point
