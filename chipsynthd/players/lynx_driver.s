; Plays a HandyMusic song. This is chipsynthd's own code, and has none of the original driver's.
; It makes the same writes to Mikey on the same ticks. model/handymusic.py lists the commands.
;
; It differs in two ways. It moves every pointer of the block by SONG_MOVED, so the block may have
; any base. And a script that goes wrong is stopped, as in chipsynthd, where the original runs wild.
;
; Eight scripts run: the sound on each channel, and each track. X says which one is meant: it is
; 2n for channel n, and TRACK + 2n for its track. Every routine keeps X.

TRACK           = 8
LAST_CHANNEL    = 6
LAST_TRACK      = TRACK + LAST_CHANNEL

PRIORITIES      = 0             ; places in the song's header
TRACK_LOWS      = 4
TRACK_HIGHS     = 8
TABLE_POINTERS  = 12

SOUND_OPS       = 7
MUSIC_OPS       = 13
STEP_BUDGET     = 4096          ; the most commands that a script may run in one tick
FOR_EVER        = 128           ; a loop's count, which also marks a call
FULL_LEVEL      = $FF
WAVE_BITS       = %10100000     ; of CONTROL: tap 7 and integrate

; Loops and calls share a stack of four entries, whose index is X + LEVEL * n.
LEVEL           = 16
STACK_FULL      = 4 * LEVEL
loop_start      = $0100         ; under the processor's stack
loop_count      = loop_start + STACK_FULL

        .zeropage
; For every script, a word or two bytes.
cursor:         .res 16
delay:          .res 16
priority:       .res 16         ; 0 while it does not run
depth           = priority + 1  ; of its stack, times LEVEL
slide:          .res 16         ; the step of `base`. A track keeps that of its next note
slide_fraction: .res 16
pan             = slide_fraction + 1
instrument:     .res 16         ; of a track
control         = instrument    ; of a channel: what was last written to CONTROL

; For every channel.
note_off:       .res 8
base:           .res 8          ; the note's frequency number
offset:         .res 8          ; and what the sound adds to it
base_fraction:  .res 8
offset_fraction = base_fraction + 1
offset_step:    .res 8
offset_step_fraction: .res 8
volume:         .res 8          ; 256ths, then the whole part
volume_step:    .res 8
last_frequency: .res 8
is_stale:       .res 8          ; the timer must be set, even to the same frequency
is_lent         = is_stale + 1  ; to a sample

tables:         .res 4          ; pointers to the instruments' low and high address bytes
word:           .res 2
budget:         .res 2
sample_cursor:  .res 2
sample_end:     .res 2
is_sampling:    .res 1
saved_pan:      .res 1

        .code

; The zero page must be clear.
start_song:
        ldx #2
@table: clc
        lda SONG+TABLE_POINTERS,x
        adc #<SONG_MOVED
        sta tables,x
        lda SONG+TABLE_POINTERS+1,x
        adc #>SONG_MOVED
        sta tables+1,x
        dex
        dex
        bpl @table
        ldx #LAST_TRACK
        ldy #3
@track: lda SONG+PRIORITIES,y
        sta priority,x
        lda SONG+TRACK_LOWS,y
        sta word
        lda SONG+TRACK_HIGHS,y
        jsr jump
        dex
        dex
        dey
        bpl @track
@free:  jsr free_channel
        dex
        dex
        bpl @free
        lda #$FF                ; ATTEN applies to every channel, and none is muted
        sta PAN
        stz STEREO
        rts

; The channels come before the tracks, so a note is first heard in the tick after its own.
tick:   lda is_sampling
        bne @channels
        lda is_lent
        beq @channels
        jsr take_channel_back
@channels:
        ldx #LAST_CHANNEL
@channel:
        jsr update_channel
        dex
        dex
        bpl @channel
        ldx #LAST_TRACK
@track: lda delay,x
        bne @count
        lda delay+1,x
        beq @run
        dec delay+1,x
@count: dec delay,x
@run:   jsr run_script
        dex
        dex
        cpx #TRACK
        bcs @track
        rts

; ---- Scripts of both kinds

; Runs commands until the script waits or ends.
run_script:
        stz budget
        lda #>STEP_BUDGET
        sta budget+1
@next:  lda delay,x
        ora delay+1,x
        bne @done
        lda priority,x
        beq @done
        jsr run_command
        dec budget
        bne @next
        dec budget+1
        bne @next
        bra fault
@done:  rts

run_command:
        lda cursor,x
        cmp #<SONG
        lda cursor+1,x
        sbc #>SONG
        bcc fault
        lda cursor,x
        cmp #<SONG_END
        lda cursor+1,x
        sbc #>SONG_END
        bcs fault
        jsr read_byte
        cpx #TRACK
        bcs @music
        cmp #SOUND_OPS
        bcs fault
        bra @go
@music: cmp #MUSIC_OPS
        bcs fault
        adc #SOUND_OPS
@go:    asl a
        tay
        lda commands,y
        sta word
        lda commands+1,y
        sta word+1
        jmp (word)

; Stops the script, and whatever sounds on its channel.
fault:  phx
        txa
        and #LAST_CHANNEL
        tax
        lda priority,x
        beq @quiet
        jsr free_channel
@quiet: plx
        stz priority,x
        rts

commands:
        .word free_channel, short_wait, set_waveform, set_volume, set_offset, begin_loop, end_loop
        .word set_priority, set_pan, note_on, release_note, set_slide, begin_loop, end_loop
        .word long_wait, cue_sample, call, return, note_again, break_out

; Keeps Y and the carry.
read_byte:
        lda (cursor,x)
        inc cursor,x
        bne @done
        inc cursor+1,x
@done:  rts

; Goes to an address of the block, whose low byte is in `word` and whose high byte is in A. Keeps Y.
jump:   pha
        clc
        lda word
        adc #<SONG_MOVED
        sta cursor,x
        pla
        adc #>SONG_MOVED
        sta cursor+1,x
        rts

long_wait:
        jsr short_wait
        jsr read_byte
        sta delay+1,x
        rts

short_wait:
        jsr read_byte
        sta delay,x
        rts

begin_loop:
        jsr read_byte
; Pushes the count in A, and the cursor.
push:   ldy depth,x
        cpy #STACK_FULL
        bcs fault
        pha
        tya
        adc #LEVEL
        sta depth,x
        jsr find_top
        pla
        sta loop_count,y
        lda cursor,x
        sta loop_start,y
        lda cursor+1,x
        sta loop_start+1,y
        rts

; Sets Y to the index of the stack's newest entry. The carry is clear if there is none.
find_top:
        txa
        ora depth,x
        sec
        sbc #LEVEL
        tay
        rts

return: jsr end_loop
pop:    lda depth,x
        sec
        sbc #LEVEL
        bcc stack_fault
        sta depth,x
        rts

end_loop:
        jsr find_top
        bcc stack_fault
        lda loop_count,y
        bmi repeat
        dec a                   ; so a count of 0 becomes endless
        sta loop_count,y
        beq pop
repeat: lda loop_start,y
        sta cursor,x
        lda loop_start+1,y
        sta cursor+1,x
        rts

stack_fault:
        jmp fault

        .include "lynx_sounds.s"
        .include "lynx_tracks.s"
