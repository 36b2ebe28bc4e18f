; What the three ZX Spectrum players share.
;
; They read a song with pop, so interrupts are off and there are no subroutines. Popping a word
; into AF turns its bits 0, 2, 6 and 7 into the conditions c, pe, z and m.
;
; A number after a semicolon is the instruction's T-states. 12/7 is a jump taken and not taken.

Ula     equ $FE                 ; bit 4 is the speaker, and bits 0 to 2 colour the border
KeyBits equ $1F

; Lets time pass, and changes no flag and no register but R.
Wait    macro tStates
WaitLeft defl tStates
        if WaitLeft & 1
        ld r,a                  ; 9
WaitLeft defl WaitLeft - 9
        endif
        if WaitLeft & 2
        jp $+3                  ; 10
WaitLeft defl WaitLeft - 10
        endif
        if WaitLeft >= $8000
        .error no instructions take that long
        endif
        rept WaitLeft / 12
        jr $+2                  ; 12
        endm
        ds (WaitLeft mod 12) / 4        ; nop, 4
        endm

; A bit for each time below 16 T-states that Wait cannot make.
CannotWait equ %1000100011101110

; Goes on at a fixed address.
SkipTo  macro address
        if $ > address
        .error the code before this has grown too long
        endif
        org address
        endm

; The code before must run straight on into this address.
MustBeAt macro address
        if $ != address
        .error the code before this has changed its length
        endif
        endm

; Gives nz if any key is down, in 23 T-states. BC must be $00FE.
ReadKeys macro
        in a,(c)
        cpl
        and KeyBits
        endm

; Keeps what BASIC needs back, and leaves HL, DE, IX, IY, HL', DE' and AF' at 0.
TakeOver macro
        di
        push iy
        exx
        push hl
        ld (CallerStack+1),sp
        ld hl,0
        push hl
        pop af
        ex af,af'
        push hl
        pop ix
        push hl
        pop iy
        ld d,h
        ld e,l
        push hl
        exx
        pop hl
        ld d,h
        ld e,l
        endm

HandBack macro
CallerStack:
        ld sp,0
        pop hl
        exx
        pop iy
        ei
        ret
        endm

; The drums of BM-1 and Pytha. Each makes B steps and then C - 1 rounds of 256. A new round adds
; 11 T-states, and the end 6. They leave their last output in A, with z set and no carry.

SnareSeed equ $0001
HihatSeed equ $1237
NoiseCount equ $FF03            ; 767 steps
KickRounds equ 3
; A drum's row starts with a short tick, to make up for it.
PassesAfterKick equ 52
PassesAfterNoise equ 33

; HL is the phase, and DE the pitch, which falls at every step that does not overflow.
KickSteps macro
KickStep:
        add hl,de               ; 11
        jr c,KickOut            ; 12/7
        ld a,e                  ; 4
KickSlide:
        sub 16                  ; 7
        ld e,a                  ; 4
        sbc a,a                 ; 4
        add a,d                 ; 4
        ld d,a                  ; 4
KickOut:
        ld a,h                  ; 4
        or 0                    ; 7
        out (Ula),a             ; 11
        djnz KickStep           ; 13/8
        dec c                   ; 4
        jr nz,KickStep          ; 12/7
        endm

; HL is a shift register, whose low byte is compared with the volume.
NoiseSteps macro
NoiseStep:
        add hl,hl               ; 11
        sbc a,a                 ; 4
        xor l                   ; 4
        ld l,a                  ; 4
NoiseVolume:
        cp 0                    ; 7
        sbc a,a                 ; 4
        or 0                    ; 7
        out (Ula),a             ; 11
        djnz NoiseStep          ; 13/8
        dec c                   ; 4
        jr nz,NoiseStep         ; 12/7
        endm
