; The part of lynx_driver.s with the tracks' own commands. X is a track on entry to each.

set_priority:
        jsr read_byte
        sta priority,x
        rts

set_pan:
        jsr read_byte
        sta pan,x
        rts

set_slide:
        jsr read_byte
        sta slide,x
        jsr read_byte
        sta slide+1,x
        jsr read_byte
        sta slide_fraction,x
        rts

note_on:
        jsr read_byte
        sta instrument,x
note_again:
        jsr read_byte
        sta word
        jsr read_byte
        sta word+1
        jsr short_wait
        lda #LAST_INSTRUMENT
        cmp instrument,x
        bcs @known
        jmp fault
@known: lda priority,x
        cmp priority-TRACK,x
        bcc @done
        jsr to_channel
        sta priority,x
        lda word
        sta base,x
        lda word+1
        sta base+1,x
        stz base_fraction,x
        lda slide+TRACK,x
        sta slide,x
        lda slide+TRACK+1,x
        sta slide+1,x
        lda slide_fraction+TRACK,x
        sta slide_fraction,x
        ldy instrument+TRACK,x
        lda (tables),y
        sta word
        lda (tables+2),y
        jsr jump
        jsr load_sound
        lda is_lent,x
        bne to_track
        lda pan+TRACK,x
        jsr set_attenuation
        bra to_track
@done:  rts

; A track knows its note only by its priority. The sound's stack is kept.
release_note:
        jsr short_wait
        lda priority,x
        cmp priority-TRACK,x
        beq @own
        rts
@own:   jsr to_channel
        stz delay,x
        lda note_off,x
        sta word
        lda note_off+1,x
        jsr jump
; These turn X from a channel to its track, and back. They keep A.
to_track:
to_channel:
        pha
        txa
        eor #TRACK
        tax
        pla
        rts

; A call is an endless loop that starts at the return address.
call:   jsr read_byte
        sta word
        jsr read_byte
        pha
        lda #FOR_EVER
        jsr push
        pla
        jmp jump

; Every track returns from its oldest call.
break_out:
        phx
        ldx #LAST_TRACK
@track: stz word
@entry: lda word
        cmp depth,x
        beq @next
        txa
        ora word
        tay
        lda loop_count,y
        cmp #FOR_EVER
        beq @call
        clc
        lda word
        adc #LEVEL
        sta word
        bra @entry
@call:  lda word
        sta depth,x
        jsr repeat
        stz delay,x
        stz delay+1,x
@next:  dex
        dex
        cpx #TRACK
        bcs @track
        plx
        rts

; A sample that the project does not supply is passed over.
cue_sample:
        jsr read_byte
        tay
        cpy #<SAMPLE_COUNT
        lda #0
        sbc #>SAMPLE_COUNT
        bcs @done
        lda SAMPLE_TABLE+SAMPLE_COUNT,y
        beq @done
        sei
        sta sample_cursor+1
        sta is_sampling
        lda SAMPLE_TABLE,y
        sta sample_cursor
        lda SAMPLE_TABLE+2*SAMPLE_COUNT,y
        sta sample_end
        lda SAMPLE_TABLE+3*SAMPLE_COUNT,y
        sta sample_end+1
        jsr lend_channel
        stz SAMPLE_TIMER+TIMER_COUNTER
        lda #IRQ_ON|RUNNING|EVERY_US
        sta SAMPLE_TIMER+TIMER_CONTROL
        cli
@done:  rts
