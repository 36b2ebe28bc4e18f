; A player for BM-1 songs on the ZX Spectrum. Call $8000, and it plays until a key is down.
;
; The song lies at musicData. It defines mloop, and SongEnd is the address after it. Every path
; takes as many T-states as in utz's player. The patch slots and a function's two ways back have
; the addresses that they have there, because songs name them.
;
;           channel 1's registers       channel 2's registers
;   HL, DE  phase and divider           phase and divider
;   B       passes left in the tick     ticks left in the row
;   C       the speaker's port          the speaker's port
;   IX, IY  the parameters of channels 1 and 2
;   SP      the place in the table, while a row sounds

        include "spectrum.asm"

musicData equ $8177

; 22 T-states if the row skips the channel, 77 for a divider and 115 with a patch. Slots 1 to 6
; add 141, slots 8 to 11 add 99, and a parameter 13.
ReadChannel macro early, middle, late, parameter
        local Late, Divider, Done
        pop af                  ; 10
        jr c,Done               ; 12/7
        jr z,Divider            ; 12/7
        ld (middle),a           ; 13
        pop hl                  ; 10    the patch
        jp pe,Late              ; 10
        ld de,early             ; 10
        ld bc,6                 ; 10
        ldir                    ; 121
Late:   jp m,Divider            ; 10
        ld de,late              ; 10
        ld bc,4                 ; 10
        ldir                    ; 79
Divider:
        ld hl,0                 ; 10
        pop de                  ; 10
        ld a,d                  ; 4
        res 7,d                 ; 8
        rla                     ; 4
        jr nc,Done              ; 12/7
        pop parameter           ; 14
        nop                     ; 4
Done:
        endm

; 21 T-states to the next tick's first pass. After a row's last tick, that row ends 22 T-states
; from here, so NextRow is reached 23 into the next.
EndTick macro
        exx                     ; 4
        djnz Tick               ; 13/8
        ReadKeys                ; 23
        jp z,NextRow            ; 10
        jr Stop
        endm

; HL and A must be 0.
ClearSlots macro early, middle, late
        ld sp,early+6
        push hl
        push hl
        push hl
        ld (middle),a
        ld sp,late+4
        push hl
        push hl
        endm

        org $8000
        jp Start

; ---- The sequence. An end byte takes 161 T-states, and going back to mloop 67 more.

Repeat: ld sp,mloop             ; 10
        Wait 17
        jp Fetch                ; 10
NextPattern:
        ld sp,0                 ; 10    the place in the sequence
Fetch:  pop bc                  ; 10    B stays for a kick on the first row, and shortens it
        ld a,b                  ; 4
        or a                    ; 4
        jr z,Repeat             ; 12/7
        ld (NextPattern+1),sp   ; 20
        ld (RowPlace+1),bc      ; 20
        Wait 24
        jp KeepTable            ; 10    so the sequence is the table, until a row names one

; ---- A row. It takes 209 T-states and its channels' share, or 206 if it skips both.
; Channel 2's registers are in use, and B is 0.

        SkipTo $802F
NextRow:
        inc bc                  ; 6     only to pass the time
KeepTable:
        ld (TablePlace+1),sp    ; 20
RowPlace:
        ld sp,0                 ; 10
        pop af                  ; 10
        jr z,NextPattern        ; 12/7
        jp pe,Kick              ; 10
        jp m,Noise              ; 10
Tones:  ld (FirstTick+2),a      ; 13
        exx                     ; 4
        jr c,FirstTick          ; 12/7
        ReadChannel patch1_1, patch1_7, patch1_8, ix
        exx                     ; 4
        ReadChannel patch2_1, patch2_7, patch2_8, iy
        exx                     ; 4
FirstTick:
        ld bc,Ula               ; 10    B becomes its passes
        exx                     ; 4
        pop af                  ; 10    the tempo
        jr z,Begin              ; 12/7
        pop bc                  ; 10    a new table
        ld (TablePlace+1),bc    ; 20
Begin:  ld b,a                  ; 4
        ld c,Ula                ; 7
        ld (RowPlace+1),sp      ; 20
TablePlace:
        ld sp,0                 ; 10

; ---- The sound. A pass takes 224 T-states, and each slot is 4 of them.

        MustBeAt $80B6
Tick:   exx                     ; 4
Pass:   add hl,de               ; 11
        ld a,h                  ; 4
patch1_1: nop
patch1_2: nop
patch1_3: nop
patch1_4: nop
patch1_5: nop
patch1_6: nop
        out (c),a               ; 12    ends at 51
patch1_7: nop
        out (c),a               ; 12    at 67
patch1_8: nop
patch1_9: nop
patch1_10: nop
patch1_11: nop
        exx                     ; 4     a stray index prefix in slot 11 does nothing to this
        out (c),a               ; 12    at 99
        nop                     ; 4
        add hl,de               ; 11
        ld a,h                  ; 4
patch2_1: nop
patch2_2: nop
patch2_3: nop
patch2_4: nop
patch2_5: nop
patch2_6: nop
        Wait 10
        out (Ula),a             ; 11    at 163
patch2_7: nop
        out (c),a               ; 12    at 179
patch2_8: nop
patch2_9: nop
patch2_10: nop
patch2_11: nop
        exx                     ; 4
        out (c),a               ; 12    at 211
        djnz Pass               ; 13/8

; ---- The table. One entry runs after every tick, on channel 1's registers.

Entry:  pop af                  ; 10
        jr z,TableStop          ; 12/7
        jr c,TableWait          ; 12/7
        jp m,TableJump          ; 10
        ret pe                  ; 11/5  into a function

        MustBeAt $80EE
tblStdUpdate:
        pop af                  ; 10    a flag leaves out each of four words
        jr z,Parameter1         ; 12/7
        pop de                  ; 10
Parameter1:
        jr c,Divider2           ; 12/7
        pop ix                  ; 14
Divider2:
        jp m,Parameter2         ; 10
        exx                     ; 4
        pop de                  ; 10
        exx                     ; 4
Parameter2:
        jp pe,noTableExec       ; 10
        pop iy                  ; 14

        MustBeAt $8101
noTableExec:
        EndTick

TableStop:
        dec sp                  ; 6     back to the same byte
TableWait:
        dec sp                  ; 6     on by one byte
        EndTick

TableJump:
        ld a,h                  ; 4
        ld b,l                  ; 4
        pop hl                  ; 10
        ld sp,hl                ; 6
        ld h,a                  ; 4
        ld l,b                  ; 4
        ld b,0                  ; 7
        jp Entry                ; 10

; ---- Starting and stopping.

Stop:   HandBack

Start:  TakeOver
        xor a
        ClearSlots patch1_1, patch1_7, patch1_8
        ClearSlots patch2_1, patch2_7, patch2_8
        ld sp,musicData
        jp Fetch

        SkipTo musicData

; ---- The drums, after the song. They borrow channel 2's registers, and keep the row's flags in
; AF'. The zeros are for a song whose last patch is short, and runs on past its end.

        org SongEnd
        ds 16

; The first step starts 168 T-states into the row, which grows by 119 and the steps.
Kick:   ld (KeptPhase+1),hl     ; 16
        ld (KeptDivider+1),de   ; 20
        ld d,a                  ; 4
        ex af,af'               ; 4
        ld a,0                  ; 7
        ld h,a                  ; 4
        ld l,a                  ; 4
        srl d                   ; 8     the parameter's lowest bit goes to E
        rla                     ; 4
        ld e,a                  ; 4
        ld c,KickRounds         ; 7
        KickSteps
        ex af,af'               ; 4
        ld a,PassesAfterKick    ; 7
KeptDivider:
        ld de,0                 ; 10
KeptPhase:
        ld hl,0                 ; 10
        jp Tones                ; 10

; The same figures are 173 and 126 for a snare, and 5 more for a hihat.
Noise:  ld (KeptPhase+1),hl     ; 16
        ld b,a                  ; 4
        ex af,af'               ; 4
        ld a,b                  ; 4
        rlca                    ; 4
        ld (NoiseVolume+1),a    ; 13
        ld hl,SnareSeed         ; 10
        jr c,Seeded             ; 12/7
        ld hl,HihatSeed         ; 10
Seeded: ld bc,NoiseCount        ; 10
        NoiseSteps
        ex af,af'               ; 4
        ld a,PassesAfterNoise   ; 7
        jr KeptPhase            ; 12
