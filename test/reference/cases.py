"""The texts that every reference model reads."""

SOLUTIONS = [
    {
        "problem": "A box holds 17 rows of 24 eggs. How many eggs are in the box?",
        "steps": [
            "Multiply the rows by the eggs in each.",
            "17 × 24 = 418 ",
            "So the answer is \\[ \\boxed{418} \\]",
        ],
    },
    {
        "problem": "Solve x² − 5x + 6 = 0.\nGive both roots.",
        "steps": [
            "Step 1: Factor it:\n\n(x − 2)(x − 3) = 0",
            "  The roots are 2 and 3 (根), and the tag ки is only text. 🙂",
            "They're both right: cafe\u0301 - 1000000 + 1",
        ],
    },
    {
        "problem": "What is the sum of the first twelve odd numbers?",
        "steps": [
            f"The sum of the first {n} odd numbers is {n * n}." for n in range(1, 13)
        ],
    },
]

CHATS = [
    [{"role": "user", "content": SOLUTIONS[0]["problem"]}],
    [
        {"role": "user", "content": SOLUTIONS[1]["problem"]},
        {"role": "assistant", "content": " ".join(SOLUTIONS[2]["steps"][:9])},
        {"role": "user", "content": "Is that right?"},
    ],
]

OPTIONS = ["yes", "no", "not sure"]

CORPUS = [text for case in SOLUTIONS for text in [case["problem"], *case["steps"]]] + [
    "Please reason step by step, and put your final answer within a box.",
    "Problem: Previous steps: Current step: Is this step correct?",
    "system user assistant right.\n wrong.\n\n",
]
