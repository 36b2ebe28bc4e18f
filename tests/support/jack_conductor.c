/* A timebase master for tests: jack_conductor QUARTERS_A_MINUTE BEAT_TYPE STATED_TEMPO
 *
 * A bar has three beats. `conductor:click` has a pulse on each sixteenth note while the transport
 * rolls. Each line of input is "roll", "stop" or a frame to go to, and is answered with a line.
 */
#include <jack/jack.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BEATS_PER_BAR = 3, TICKS_PER_BEAT = 1920 };

static jack_client_t *client;
static jack_port_t *click;
static double quarter_frames, beat_type, stated_tempo;

static void count_beats(
    jack_transport_state_t state, jack_nframes_t frames, jack_position_t *at, int is_new, void *_
) {
    long ticks = at->frame / quarter_frames * beat_type / 4 * TICKS_PER_BEAT;
    at->valid = JackPositionBBT;
    at->bar = 1 + ticks / TICKS_PER_BEAT / BEATS_PER_BAR;
    at->beat = 1 + ticks / TICKS_PER_BEAT % BEATS_PER_BAR;
    at->tick = ticks % TICKS_PER_BEAT;
    at->beats_per_bar = BEATS_PER_BAR;
    at->beat_type = beat_type;
    at->ticks_per_beat = TICKS_PER_BEAT;
    at->beats_per_minute = stated_tempo;
}

static long sixteenth(double frame) { return 4 * frame / quarter_frames; }

static int make_clicks(jack_nframes_t frames, void *_) {
    jack_position_t at;
    int rolls = jack_transport_query(client, &at) == JackTransportRolling;
    float *out = jack_port_get_buffer(click, frames);
    for (long i = 0; i < frames; i++) {
        out[i] = rolls && sixteenth(at.frame + i) != sixteenth(at.frame + i - 1);
    }
    return 0;
}

int main(int count, char **words) {
    char line[64];
    if (count != 4 || !(client = jack_client_open("conductor", JackNoStartServer, NULL))) return 1;
    quarter_frames = 60.0 * jack_get_sample_rate(client) / atof(words[1]);
    beat_type = atof(words[2]);
    stated_tempo = atof(words[3]);
    click = jack_port_register(client, "click", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
    jack_set_process_callback(client, make_clicks, NULL);
    if (jack_activate(client) || jack_set_timebase_callback(client, 0, count_beats, NULL)) return 1;
    while (fgets(line, sizeof line, stdin)) {
        if (!strcmp(line, "roll\n")) jack_transport_start(client);
        else if (!strcmp(line, "stop\n")) jack_transport_stop(client);
        else jack_transport_locate(client, atol(line));
        puts("done");
        fflush(stdout);
    }
    jack_release_timebase(client);
    return jack_client_close(client);
}
