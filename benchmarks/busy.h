// An ATMlib song that keeps all four channels sounding, each with an effect, for ever.
#include <ATMcmds.h>

const uint8_t PROGMEM music[] = {
  0x05,  // track count
  0x00, 0x00, 0x01, 0x00, 0x13, 0x00, 0x1e, 0x00, 0x29, 0x00,  // track offsets
  0x01, 0x02, 0x03, 0x04,  // where each channel starts
  ATM_STOP_CHAN,

  ATM_SET_TEMPO(50), ATM_GOTO_ADV(1, 2, 3, 4), ATM_VOL(30), ATM_VIB(12, 3),
  ATM_NOTE_E5, ATM_DELAY(16), ATM_NOTE_G5, ATM_DELAY(16), ATM_DELAY(1), ATM_STOP_CHAN,

  ATM_VOL(24), ATM_ARP(0x47, 1),
  ATM_NOTE_C4, ATM_DELAY(16), ATM_NOTE_G4, ATM_DELAY(16), ATM_DELAY(1), ATM_STOP_CHAN,

  ATM_VOL(36), ATM_TREM(2, 3),
  ATM_NOTE_C3, ATM_DELAY(16), ATM_NOTE_G2, ATM_DELAY(16), ATM_DELAY(1), ATM_STOP_CHAN,

  ATM_VOL(24), ATM_TREM(2, 3), ATM_DELAY(33), ATM_STOP_CHAN,
};
