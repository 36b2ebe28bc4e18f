; A player for Octode 2k16 songs on the ZX Spectrum. Call $8000, and it plays until a key is down.
;
; The song lies at musicData. It defines loop, and SongEnd is the address after it. Every write to
; the speaker falls on the same T-state as in utz's player. None is an `out (c),0`, which NMOS and
; CMOS processors do differently, so one build suits both.
;
; A frame of 768 T-states has four pulses, each 24 long for every channel that is high. That count
; is the frame's level. Each level has its own copy of the code, which works out the next frame's
; level between its writes. The macros below keep the time, and put each write where it is due.
;
;           the working registers       the counting registers
;   B, C    0 and the speaker's port, which are also what is written for low and for high
;   HL      a phase                     the next frame's code
;   D       a divider's high byte       twice the frames left in the tick
;   E       its low byte                ticks left in the row
;   A       the level, as the high byte of its code's address
;   IX, IY  the phases of channels 7 and 8
;   SP      the row's dividers, while it sounds

        include "spectrum.asm"

musicData equ $898B

Channels equ 8
FrameTime equ 768
PulseTime equ FrameTime / 4
ShareTime equ PulseTime / Channels
OutTime equ 12
Edges   equ 8                   ; a rise and a fall for each pulse
Never   equ $4000
RowLate equ 46                  ; NextRow is reached this far into its row
Frames  equ $80A0               ; level 0's code. Each further level is 256 bytes on

; ---- Keeping time. Now counts from the frame's start. Edge is the next write, which starts at Due.

Expect  macro number
Edge    defl number
Due     defl PulseTime * (Edge / 2) + ShareTime * Level * (Edge & 1)
        if Edge >= Edges
Due     defl Never
        endif
        endm

Write   macro
        Wait Due - Now
        if (Edge & 1) || (Level = 0)
        out (c),b
        else
        out (c),c
        endif
Now     defl Due + OutTime
        if Level mod Channels
        Expect Edge + 1
        else
        Expect Edge + 2         ; levels 0 and 8 have no falls
        endif
        endm

; Comes before each instruction. If that would spoil the next write, the write goes first.
Takes   macro duration
Spare   defl Due - Now - duration
        if (Spare >= $8000) || ((Spare < 16) && ((CannotWait >> (Spare & 15)) & 1))
        Write
        Takes duration
        else
Now     defl Now + duration
        endif
        endm

; Makes the writes that start before a time, and waits for it. A is free by then.
Until   macro time
        rept 2
        if Due < time
        Write
        endif
        endm
        if time - Now = 11
        ld a,0                  ; 7
        nop                     ; 4
        else
        Wait time - Now
        endif
        endm

; ---- The work of a frame.

; Adds the top bit of a register to the level.
Count   macro top
        Takes 8
        sla top
        Takes 4
        adc a,b
        endm

; On a row's first frame, every phase starts again from 0.
StepInMemory macro phase, isFirst
        Takes 10
        if isFirst
        pop hl
        else
        pop de
        Takes 16
        ld hl,(phase)
        Takes 11
        add hl,de
        endif
        Takes 16
        ld (phase),hl
        Count h
        endm

StepInIndex macro phase, top, isFirst
        if isFirst
        Takes 14
        pop phase
        else
        Takes 10
        pop de
        Takes 15
        add phase,de
        endif
        Takes 8
        ld d,top
        Count d
        endm

; Starts and ends on the counting registers, and gives z at the end of a tick.
StepChannels macro isFirst
Now     defl 0
        Expect 0
        Takes 4
        exx
        Takes 20
        ld sp,(Dividers)
        Takes 7
        ld a,high Frames
Phase   defl Phases
        rept Channels - 2
        StepInMemory Phase, isFirst
Phase   defl Phase + 2
        endm
        StepInIndex ix, ixh, isFirst
        StepInIndex iy, iyh, isFirst
        Takes 4
        exx
        Takes 4
        ld h,a
        Takes 4
        dec d
        Takes 4
        dec d
        endm

; The last frame of a tick, and that of a row, have lengths of their own.
Frame   macro itsLevel, tickEndTime, rowEndTime
        local TickEnd, RowEnd
Level   defl itsLevel
        SkipTo Frames + 256 * Level
        StepChannels 0
        Takes 10
        jp z,TickEnd
ForkNow defl Now
ForkEdge defl Edge
        Until FrameTime - 4
        jp (hl)                 ; 4

TickEnd:
Now     defl ForkNow
        Expect ForkEdge
        Takes 4
        dec e
        Takes 10
        jp z,RowEnd
ForkNow defl Now
ForkEdge defl Edge
        Until tickEndTime - 4
        jp (hl)                 ; 4

RowEnd:
Now     defl ForkNow
        Expect ForkEdge
        if Due > rowEndTime     ; level 7 leaves its last pulse high
        Expect Edges
        endif
        Until rowEndTime + RowLate - 10
        jp NextRow              ; 10
        endm

; ---- Starting and stopping.

Phases  equ Frames - 2 * (Channels - 2)
Dividers equ Phases - 2

        org $8000
Start:  TakeOver
        ld bc,Ula
        exx
        ld bc,Ula
        ld sp,musicData
        jp Fetch

Stop:   HandBack

; ---- The sequence. An end byte takes 219 T-states, and going back to loop 67 more.

Repeat: ld sp,loop              ; 10
        Wait 17
        jp Fetch                ; 10
NextPattern:
        ld sp,0                 ; 10    the place in the sequence
Fetch:  pop hl                  ; 10
        ld a,h                  ; 4
        or a                    ; 4
        jr z,Repeat             ; 12/7
        ld (NextPattern+1),sp   ; 20
        ld sp,hl                ; 6
        Wait 128
        jp Row                  ; 10

        SkipTo Dividers

        Frame 0, 741, 720
        Frame 1, 772, 751
        Frame 2, 786, 765
        Frame 3, 772, 751
        Frame 4, 772, 751
        Frame 5, 772, 751
        Frame 6, 776, 755
        Frame 7, 768, 720
        Frame 8, 741, 720

        SkipTo musicData

; ---- A row, after the song. It takes 294 T-states, and starts on the counting registers.

        org SongEnd

NextRow:
        ReadKeys                ; 23
        jp nz,Stop              ; 10
RowPlace:
        ld sp,0                 ; 10
Row:    pop af                  ; 10
        jp z,NextPattern        ; 10
        ld e,a                  ; 4
        exx                     ; 4
        jr c,Hihat              ; 12/7
        jp pe,Kick              ; 10
        jp m,Snare              ; 10
        Wait 10
        jp Tones                ; 10

; A drum's first step starts 183 T-states into the row for a hihat, 200 for a kick and 210 for a
; snare. The row goes on 144 after its last.
Hihat:  ld de,$35D1             ; 10
        Wait 14
        jp Drum                 ; 10
Kick:   ld de,$0001             ; 10
        Wait 26
        jp Drum                 ; 10
Snare:  ld de,$0005             ; 10
        Wait 36
Drum:   pop bc                  ; 10    steps and volume
        ld hl,0                 ; 10
DrumStep:
        add hl,de               ; 11
        ld a,h                  ; 4
        cp c                    ; 4
        sbc a,a                 ; 4
        and $18                 ; 7     as loud as the tones, with a black border
        out (Ula),a             ; 11
        rlc h                   ; 8
        djnz DrumStep           ; 13/8
        ld bc,Ula               ; 10
        Wait 9

Tones:  pop hl                  ; 10
        ld (Dividers),hl        ; 16
        ld (RowPlace+1),sp      ; 20
        exx                     ; 4
        ld l,low Frames         ; 7
        Wait 73

; The row's first frame, whose level is always 0.
Level   defl 0
        StepChannels 1
        Until FrameTime - 4
        jp (hl)                 ; 4
