; A program for the Atari Lynx that shows a picture and plays one HandyMusic song.
; Button A or B starts the song again.
;
; formats/lynx/program.py assembles it, and defines these symbols:
;
;   SCREEN           where the display's buffer goes
;   PICTURE          for each row, its colour in both nibbles and then a bit for each pixel
;   SONG, SONG_END   where the song's block lies
;   SONG_MOVED       SONG less the base that the block was compiled for, modulo 65536
;   LAST_INSTRUMENT  the highest instrument number in the block
;   SAMPLE_TABLE     four arrays of SAMPLE_COUNT bytes: the low and the high bytes of each sample's
;                    start, then of its end. A sample that is not there starts at 0
;   SAMPLE_PERIOD_US the time from one byte of a sample to the next
;   CLOCK_PERIODS    periods of the clock timer in one tick
;   CLOCK_COUNTS     whole counts of 64 us in one period
;   CLOCK_FRACTION   and further 65536ths of a count

        .setcpu "65SC02"

JOYSTICK        = $FCB0
BUTTONS_A_B     = %00000011

MIKEY           = $FD00
LINE_TIMER      = $FD00
FRAME_TIMER     = $FD08
SAMPLE_TIMER    = $FD0C
CLOCK_TIMER     = $FD14
TIMER_BACKUP    = 0             ; a timer's period is this many counts, and one more
TIMER_CONTROL   = 1
TIMER_COUNTER   = 2
TIMER_BYTES     = 4
SAMPLE_IRQ      = %00001000     ; a bit for each timer
CLOCK_IRQ       = %00100000

IRQ_ON          = %10000000     ; bits of a timer's control register
RUNNING         = %00011000     ; count and reload
EVERY_US        = 0
EVERY_64_US     = 6
LINKED          = 7

VOLUME          = $FD20         ; of channel 0. Each further channel is 8 bytes on
FEEDBACK        = $FD21
OUTPUT          = $FD22
SHIFT           = $FD23
BACKUP          = $FD24
CONTROL         = $FD25
OTHER           = $FD27
ATTEN           = $FD40         ; of channel 0. Each further channel is 1 byte on
PAN             = $FD44
STEREO          = $FD50

IRQ_CLEAR       = $FD80
IRQ_PENDING     = $FD81
SERIAL_CONTROL  = $FD8C
DISPLAY_CONTROL = $FD92
DISPLAY_TIMING  = $FD93
DISPLAY_ADDRESS = $FD94
GREENS          = $FDA0
BLUES_REDS      = $FDB0

MEMORY_MAP      = $FFF9
ALL_RAM         = %00001111
RAM_AND_CHIPS   = %00001100     ; the vectors are in RAM, and the boot ROM is hidden
IRQ_VECTOR      = $FFFE

SCREEN_ROWS     = 102
PICTURE_ROW_BYTES = 20

        .zeropage
target:         .res 2
ink:            .res 1
pixels:         .res 1
rows_left:      .res 1
bytes_left:     .res 1
clock_phase:    .res 2          ; the fraction of a count that is carried to the next period
periods_left:   .res 1
ticks_due:      .res 1

        .code
        jmp start

        .include "lynx_driver.s"

; A loader may have left any interrupt on and any sound playing.
start:  sei
        cld
        ldx #$FF
        txs
        jsr draw_picture
restart:
        sei
        ldx #0
@clear: stz 0,x
        inx
        bne @clear
@set:   ldy settings,x
        lda settings+1,x
        sta MIKEY,y
        inx
        inx
        cpx #settings_end-settings
        bne @set
        ldx #ATTEN-VOLUME-1
@quiet: stz VOLUME,x
        dex
        bpl @quiet
        lda #<interrupt
        sta IRQ_VECTOR
        lda #>interrupt
        sta IRQ_VECTOR+1
        inc periods_left
        jsr start_song
        cli

; The interrupt counts the ticks, so one that takes too long does not slow the song.
idle:   lda ticks_due
        beq idle
        dec ticks_due
        lda JOYSTICK
        and #BUTTONS_A_B
        bne restart
        jsr tick
        bra idle

interrupt:
        pha
        lda IRQ_PENDING
        sta IRQ_CLEAR
        bit #SAMPLE_IRQ
        beq @clock
        pha
        jsr step_sample
        pla
@clock: and #CLOCK_IRQ
        beq @done
        clc                     ; no whole number of counts makes a tick, so some periods
        lda clock_phase         ; are one count longer
        adc #<CLOCK_FRACTION
        sta clock_phase
        lda clock_phase+1
        adc #>CLOCK_FRACTION
        sta clock_phase+1
        lda #CLOCK_COUNTS-1
        adc #0
        sta CLOCK_TIMER+TIMER_BACKUP
        dec periods_left
        bne @done
        lda #CLOCK_PERIODS
        sta periods_left
        inc ticks_due
@done:  pla
        rti

; It reads through the driver's first cursor.
; The end of the screen lies under the chips' registers, so they are hidden meanwhile.
draw_picture:
        lda #ALL_RAM
        sta MEMORY_MAP
        lda #<PICTURE
        sta cursor
        lda #>PICTURE
        sta cursor+1
        lda #<SCREEN
        sta target
        lda #>SCREEN
        sta target+1
        lda #SCREEN_ROWS
        sta rows_left
        ldy #0
@row:   ldx #0
        jsr read_byte
        sta ink
        lda #PICTURE_ROW_BYTES
        sta bytes_left
@byte:  ldx #0
        jsr read_byte
        sta pixels
@pair:  lda #0                  ; two pixels make a byte of the screen, the left one on top
        asl pixels
        rol a
        asl pixels
        rol a
        tax
        lda pair_masks,x
        and ink
        sta (target),y
        iny
        tya
        and #3
        bne @pair
        tya
        bne @next
        inc target+1
@next:  dec bytes_left
        bne @byte
        dec rows_left
        bne @row
        lda #RAM_AND_CHIPS
        sta MEMORY_MAP
        rts

pair_masks:
        .byte $00, $0F, $F0, $FF

; Registers of Mikey, and their values.
settings:
        .byte <SERIAL_CONTROL, %00001100                ; no interrupts, and ComLynx left free
        .byte <LINE_TIMER+TIMER_BACKUP, 158             ; 105 lines of 159 us make 60 Hz
        .byte <LINE_TIMER+TIMER_CONTROL, RUNNING|EVERY_US
        .byte <FRAME_TIMER+TIMER_BACKUP, 104
        .byte <FRAME_TIMER+TIMER_CONTROL, RUNNING|LINKED
        .byte <DISPLAY_TIMING, 41                       ; what the LCD needs at that rate
        .byte <DISPLAY_ADDRESS, <SCREEN, <DISPLAY_ADDRESS+1, >SCREEN
        .byte <DISPLAY_CONTROL, %00001101               ; colour, four bits a pixel, on
        .byte <GREENS+0, $1, <BLUES_REDS+0, $31         ; the paper: dark blue
        .byte <GREENS+1, $C, <BLUES_REDS+1, $3F         ; the title: amber
        .byte <GREENS+2, $E, <BLUES_REDS+2, $FE         ; the composer: white
        .byte <GREENS+3, $8, <BLUES_REDS+3, $B6         ; the rest: pale blue
        .byte 1*TIMER_BYTES+TIMER_CONTROL, 0            ; the timers that are not used
        .byte 4*TIMER_BYTES+TIMER_CONTROL, 0
        .byte 6*TIMER_BYTES+TIMER_CONTROL, 0
        .byte 7*TIMER_BYTES+TIMER_CONTROL, 0
        .byte <SAMPLE_TIMER+TIMER_CONTROL, 0
        .byte <SAMPLE_TIMER+TIMER_BACKUP, SAMPLE_PERIOD_US-1
        .byte <CLOCK_TIMER+TIMER_BACKUP, CLOCK_COUNTS-1
        .byte <CLOCK_TIMER+TIMER_COUNTER, CLOCK_COUNTS-1
        .byte <CLOCK_TIMER+TIMER_CONTROL, IRQ_ON|RUNNING|EVERY_64_US
        .byte <IRQ_CLEAR, $FF
settings_end:
