# One Lynx, set up for theme.mid. Play with it while you write, and convert with it afterwards.
version: 1
extends: authentic

# A game's effects take hardware channel 3 first, so it has the part that is missed least.
channels:
  1: {preset: lynx/game-pulse-lead, locked: true, pin: 0, priority: 120}
  2: {preset: lynx/game-bass, locked: true, pin: 1, priority: 110}
  10: {preset: lynx/game-drums, locked: true, pin: 2, priority: 80}
  3: {preset: lynx/game-harp, locked: true, pin: 3, priority: 60}
