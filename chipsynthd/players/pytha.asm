; A player for Pytha songs on the ZX Spectrum. Call $8000, and it plays until a key is down.
;
; The song lies at music_data. It defines mloop, and SongEnd is the address after it. Every path
; takes as many T-states as in utz's player.
;
;   HL, DE  phase and divider   \
;   B       the modulator        > each channel has its own set
;   C       the speaker's port  /
;   IXL     passes left in the tick
;   IXH     ticks left in the row
;   SP      the next row
;   F'      z makes the next noise a snare. Drums set it, and channel 1's updates leave their
;           bit 6 there. The original does so by accident, and songs rely on it

        include "spectrum.asm"

music_data equ $8126

; The instructions that a row puts into the loop. Each switches off as nop.
LfoOn   equ $04                 ; inc b
NoiseOn equ $04CB               ; rlc h

; 42 T-states for a divider, and 90 more for a whole sound. The LFO adds 2, and noise 10.
; It changes no flag after popping them.
ReadChannel macro wave, lfo, hiss
        local LfoChosen, NoiseChosen, Divider
        pop af                  ; 10
        jr c,Divider            ; 12/7
        ld b,a                  ; 4
        pop hl                  ; 10    a waveform is two instructions
        ld (wave),hl            ; 16
        ld hl,0                 ; 10
        ld a,h                  ; 4
        jr nz,LfoChosen         ; 12/7
        ld a,LfoOn              ; 7
LfoChosen:
        ld (lfo),a              ; 13
        jp po,NoiseChosen       ; 10
        ld hl,NoiseOn           ; 10
NoiseChosen:
        ld (hiss),hl            ; 16
Divider:
        pop de                  ; 10
        ld hl,0                 ; 10
        endm

; Turns to the other channel and steps it, in 31 T-states. The wave's top bit is left in carry.
Advance macro
        exx                     ; 4
        add hl,de               ; 11
        ld a,h                  ; 4
        add a,b                 ; 4
        or h                    ; 4
        rlca                    ; 4
        endm

; HL and A must be 0.
ClearChannel macro wave, lfo, hiss
        ld (wave),hl
        ld (lfo),a
        ld (hiss),hl
        ld bc,Ula
        endm

        org $8000
Start:  TakeOver
        xor a
        ClearChannel Wave1, Lfo1, Noise1
        exx
        ClearChannel Wave2, Lfo2, Noise2
        ld sp,music_data
        jp Fetch

Stop:   HandBack

; ---- The sequence. An end byte takes 127 T-states, and going back to mloop 75 more.

Repeat: ld sp,mloop             ; 10
        Wait 17
        jp Fetch                ; 10
NextPattern:
        ld sp,0                 ; 10    the place in the sequence
Fetch:  pop iy                  ; 14
        ld a,iyh                ; 8
        or a                    ; 4
        jr z,Repeat             ; 12/7
        ld (NextPattern+1),sp   ; 20
        ld sp,iy                ; 10
        Wait 34

; ---- A row. With the test of the keys it takes 85 T-states, of which 14 count as the last row's,
; and its channels' share. Channel 2's registers are in use.

Row:    pop af                  ; 10
        jp m,NextPattern        ; 10
        ld ixh,a                ; 8
        exx                     ; 4
        jp pe,Drum              ; 10
Tones:  jr z,Second             ; 12/7
        ex af,af'               ; 4
        ReadChannel Wave1, Lfo1, Noise1
        ex af,af'               ; 4
Second: exx                     ; 4
        jr c,Pass               ; 12/7
        ReadChannel Wave2, Lfo2, Noise2

; ---- The sound. A pass takes 215 T-states, and plays bits 5, 6 and 7 of each channel's wave.

Pass:   Advance
Wave1:  ds 2                    ; 8
        rrca                    ; 4
        out (Ula),a             ; 11    ends at 54
        rrca                    ; 4
        out (c),a               ; 12    at 70
        rrca                    ; 4
Noise1: ds 2                    ; 8
        Wait 8
        out (c),a               ; 12    at 102

        Advance
Wave2:  ds 2                    ; 8
        rrca                    ; 4
        out (c),a               ; 12    at 157
        rrca                    ; 4
        out (c),a               ; 12    at 173
        rrca                    ; 4
Noise2: ds 2                    ; 8
        dec ixl                 ; 8
        out (c),a               ; 12    at 205
        jp nz,Pass              ; 10

; The end of a tick takes 34.
        exx                     ; 4
Lfo1:   nop                     ; 4
        exx                     ; 4
Lfo2:   nop                     ; 4
        dec ixh                 ; 8
        jp nz,Pass              ; 10

        ld a,0                  ; 7     every row of keys
        in a,(Ula)              ; 11
        cpl                     ; 4
        and KeyBits             ; 7
        jp z,Row                ; 10
        jp Stop

        SkipTo music_data

; ---- The drums, after the song. They borrow channel 1's registers, and keep the row's flags in AF'.

        org SongEnd

Drum:   ld (KeptPhase+1),hl     ; 16
        ld (KeptDivider+1),de   ; 20
        ex af,af'               ; 4
        ld a,b                  ; 4
        ld (KeptModulator+2),a  ; 13
        pop de                  ; 10
        ld a,d                  ; 4
        rlca                    ; 4
        jr c,Noise              ; 12/7

; A kick's first step starts 195 T-states into the row, which grows by 189 and the steps.
; B is still the modulator, which so sets its length.
        ld d,a                  ; 4
        ld a,e                  ; 4
        ld (KickSlide+1),a      ; 13
        ld hl,0                 ; 10
        ld e,h                  ; 4
        ld c,KickRounds         ; 7
        Wait 4
        KickSteps
        ld ixl,PassesAfterKick  ; 11
KeptPhase:
        ld hl,0                 ; 10
KeptDivider:
        ld de,0                 ; 10
KeptModulator:
        ld bc,Ula               ; 10
        ex af,af'               ; 4
        jp Tones                ; 10

; The same figures are 210 and 216 for a snare, and 5 more for a hihat.
Noise:  ld hl,SnareSeed         ; 10
        jr z,Seeded             ; 12/7
        ld hl,HihatSeed         ; 10
Seeded: ld a,e                  ; 4
        ld (NoiseVolume+1),a    ; 13
        ld bc,NoiseCount        ; 10
        or 0                    ; 7     only to pass the time
        NoiseSteps
        ld ixl,PassesAfterNoise ; 11
        jr KeptPhase            ; 12
