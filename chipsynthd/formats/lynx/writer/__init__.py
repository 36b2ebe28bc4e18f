"""An arrangement as a HandyMusic song, by way of SASS that the original compiler takes."""
