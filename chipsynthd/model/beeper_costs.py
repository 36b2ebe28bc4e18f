"""The T-states that a beeper song spends outside its sound loop, measured on utz's players.

Playing a song and writing one both count them. Each engine's `Timing` has the rest.
"""

# The steps of the click drums.
SLIDING_T, OVERFLOW_T, SHIFT_T, ROTATE_T = 80, 58, 65, 62
REFILL_T = 11  # more in the first three, whenever the low byte of their step counter runs out
KICK_BASE_STEPS = 512  # a leftover byte decides how many more a kick has

BM1_SKIPPED_ROW_T, BM1_ROW_T, BM1_TABLE_T, BM1_LAST_TICK_T = 206, 209, 25, 1
# For each channel: one of the first three, and then what it reads.
BM1_SKIPPED_T, BM1_DIVIDER_T, BM1_PATCH_T = 22, 77, 115
BM1_EARLY_T, BM1_LATE_T, BM1_PARAMETER_T = 141, 99, 13
# The entries of a table, and the words of an update in their order.
BM1_STOP_T, BM1_WAIT_T, BM1_JUMP_T, BM1_UPDATE_T = 50, 51, 83, 109
BM1_UPDATE_WORDS_T = (5, 9, 18, 14)

PYTHA_ROW_T, PYTHA_SKIPPED_T, PYTHA_LAST_TICK_T = 71, 12, 14
PYTHA_DIVIDER_T = (57, 49)  # for each channel
PYTHA_FULL_T, PYTHA_LFO_T, PYTHA_NOISE_T = 90, 2, 10  # more than for the divider alone

# Octode has a copy of its loop for each level, and each leaves it in its own time.
OCTODE_TICK_END_T = (741, 772, 786, 772, 772, 772, 776, 768, 741)
OCTODE_LAST_PASS_T = (720, 751, 765, 751, 751, 751, 755, 720, 720)
