about: A four-track tune, and effects that are weaker and stronger than its tracks
sfx:
  source: effects.sass
music:
  instruments: instruments.sass
  tracks: [bass.sass, drums.sass, chords.sass, melody.sass]

# What the game asks for, and on which tick.
ticks: 400
events:
  - [0, PlayMusic]
  - [60, PlaySFX, 0]    # Coin, at 90, passes over the melody at 120 and takes the chords' channel
  - [200, PlaySFX, 1]   # Blast, at 200, takes the melody's
  - [300, PlaySFX, 2]   # Step, at 10, is dropped unless a channel is free
