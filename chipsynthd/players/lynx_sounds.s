; The part of lynx_driver.s that runs the sounds and writes to Mikey. X is always a channel here.

update_channel:
        lda priority,x
        beq stop_timer
        lda delay,x
        beq @run
        dec delay,x
        bra @slide
@run:   jsr run_script
        lda priority,x
        beq @done
@slide: jsr slide_values
        lda is_lent,x
        beq write_values
@done:  rts

; Also sets Y to the channel's distance from channel 0's registers.
stop_timer:
        lda #0
set_control:
        sta control,x
        ldy register_offsets,x
        sta CONTROL,y
        rts

register_offsets:
        .word 0, 8, 16, 24

write_values:
        ldy register_offsets,x
        lda volume+1,x
        sta VOLUME,y
        clc                     ; the fractions are dropped before the sum
        lda base,x
        adc offset,x
        sta word
        lda base+1,x
        adc offset+1,x
        cmp last_frequency+1,x
        sta last_frequency+1,x
        bne set_timer
        lda word
        eor last_frequency,x
        ora is_stale,x
        bne set_timer
        rts

; Ten bits of the frequency number count. Below 256 it is BACKUP on the fastest clock. From there
; on, every 128 numbers are an octave on the next clock, with BACKUP from 128 up.
set_timer:
        stz is_stale,x
        lda word
        sta last_frequency,x
        asl a
        lda last_frequency+1,x
        and #3
        beq @start
        rol a
        dec a
        pha
        lda #128
        tsb word
        pla
@start: sta word+1
        lda control,x
        and #WAVE_BITS
        ora #RUNNING
        ora word+1
        sta control,x
        and #WAVE_BITS          ; a long stop of the timer would flatten a vibrato
        sta CONTROL,y
        lda word
        sta BACKUP,y
        lda control,x
        sta CONTROL,y
        rts

slide_values:
        clc
        lda base_fraction,x
        adc slide_fraction,x
        sta base_fraction,x
        lda base,x
        adc slide,x
        sta base,x
        lda base+1,x
        adc slide+1,x
        sta base+1,x
        clc
        lda offset_fraction,x
        adc offset_step_fraction,x
        sta offset_fraction,x
        lda offset,x
        adc offset_step,x
        sta offset,x
        lda offset+1,x
        adc offset_step+1,x
        sta offset+1,x
        clc
        lda volume,x
        adc volume_step,x
        sta volume,x
        lda volume+1,x
        adc volume_step+1,x
        sta volume+1,x
        rts

free_channel:
        stz priority,x
        jsr stop_timer
        sta VOLUME,y
        sta OUTPUT,y
        lda #FULL_LEVEL
; A Lynx I has no ATTEN to read back, so a copy is kept.
set_attenuation:
        sta pan,x
        txa
        lsr a
        tay
        lda pan,x
        sta ATTEN,y
        rts

; Starts the sound whose header is at the cursor.
load_sound:
        stz depth,x
        stz delay,x
        jsr read_byte
        sta note_off,x
        jsr read_byte
        sta note_off+1,x
        jsr set_waveform
        jsr set_volume
set_offset:
        stz offset_fraction,x
        jsr read_byte
        sta offset,x
        jsr read_byte
        sta offset+1,x
        jsr read_byte
        sta offset_step,x
        jsr read_byte
        sta offset_step+1,x
        jsr read_byte
        sta offset_step_fraction,x
mark_stale:
        lda #1
        sta is_stale,x
        rts

set_waveform:
        jsr stop_timer
        jsr read_byte
        sta SHIFT,y
        jsr read_byte
        sta OTHER,y
        jsr read_byte
        sta FEEDBACK,y
        jsr read_byte
        jsr set_control
        bra mark_stale

set_volume:
        stz volume,x
        jsr read_byte
        sta volume+1,x
        jsr read_byte
        sta volume_step+1,x
        jsr read_byte
        sta volume_step,x
        rts

; ---- Samples, which borrow channel 0. These routines do not look at X.

; A sample that replaces another saves the first one's level, as in the original.
lend_channel:
        lda #1
        sta is_lent
        stz control
        stz CONTROL
        lda pan
        sta saved_pan
        lda #FULL_LEVEL
        bra set_sample_level

take_channel_back:
        stz is_lent
        lda saved_pan
set_sample_level:
        sta pan
        sta ATTEN
        rts

; The interrupt calls this for each byte. The last one stays in OUTPUT.
step_sample:
        lda sample_cursor
        cmp sample_end
        lda sample_cursor+1
        sbc sample_end+1
        bcs @end
        lda (sample_cursor)
        sta OUTPUT
        inc sample_cursor
        bne @done
        inc sample_cursor+1
@done:  rts
@end:   stz SAMPLE_TIMER+TIMER_CONTROL
        stz is_sampling
        rts
