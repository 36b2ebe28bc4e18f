/* A JACK client for tests and benchmarks. jack_client.py builds and drives it.
 *
 *   jack_client ports                 each port, then its connections, parted by tabs
 *   jack_client connect FROM TO
 *   jack_client disconnect FROM TO
 *   jack_client latency PORT          the most frames of its playback latency
 *   jack_client period FRAMES
 *   jack_client freewheel 0|1
 *   jack_client play NAME FRAMES SCRIPT OUT MIDI_PORT [AUDIO_PORT...]
 *
 * `play` sends SCRIPT's events (lines of "frame size byte...", in order) from NAME:out, and writes
 * the audio ports to OUT as interleaved floats. An empty MIDI_PORT leaves NAME:out unconnected.
 * It prints "ready", starts on a line of input, and stops after FRAMES or at the end of input.
 *
 * The sender and the recorder are two clients, so the graph has no loop and JACK adds no delay:
 * an event on frame n can be heard on frame n.
 */
#include <jack/jack.h>
#include <jack/midiport.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_INPUTS = 32, MAX_EVENT_BYTES = 32, CONNECT_TRIES = 200, RETRY_MICROSECONDS = 50000 };

struct event {
    long frame;
    int size;
    jack_midi_data_t bytes[MAX_EVENT_BYTES];
};

static struct event *script;
static long script_length, next_event, wanted_frames, sent_frames;
static float *recording;
static int input_count;
static jack_port_t *midi_out, *inputs[MAX_INPUTS];
static atomic_long cycle_start = -1, recorded_frames, xruns;
static atomic_bool started, server_gone;

static void fail(const char *what, const char *detail) {
    fprintf(stderr, "%s %s\n", what, detail);
    exit(1);
}

static jack_client_t *join(const char *name) {
    jack_client_t *client = jack_client_open(name, JackNoStartServer, NULL);
    if (!client) fail("no JACK server for", name);
    return client;
}

/* The server gives its graph only ten periods to change, which a busy computer can miss. */
static int activate(jack_client_t *client) {
    return !jack_activate(client) || !jack_activate(client);
}

/* A port can be listed a while before its owner is active and can be connected. */
static void link_ports(jack_client_t *client, const char *from, const char *to) {
    for (int tries = 0; tries < CONNECT_TRIES; tries++) {
        jack_port_t *source = jack_port_by_name(client, from);
        if (source && jack_port_by_name(client, to)) {
            if (jack_port_connected_to(source, to) || !jack_connect(client, from, to)) return;
        }
        usleep(RETRY_MICROSECONDS);
    }
    fprintf(stderr, "%s: ", from);
    fail("cannot connect to", to);
}

static int send_cycle(jack_nframes_t frames, void *unused) {
    void *buffer = jack_port_get_buffer(midi_out, frames);
    jack_midi_clear_buffer(buffer);
    if (!started) return 0;
    for (; next_event < script_length; next_event++) {
        const struct event *event = &script[next_event];
        long offset = event->frame > sent_frames ? event->frame - sent_frames : 0;
        if (offset >= frames) break;
        if (jack_midi_event_write(buffer, offset, event->bytes, event->size)) break;
    }
    cycle_start = sent_frames;
    sent_frames += frames;
    return 0;
}

static int record_cycle(jack_nframes_t frames, void *unused) {
    long start = cycle_start;
    if (start < 0 || start >= wanted_frames) return 0;
    long count = wanted_frames - start < frames ? wanted_frames - start : frames;
    for (int input = 0; input < input_count; input++) {
        const float *samples = jack_port_get_buffer(inputs[input], frames);
        for (long i = 0; i < count; i++) recording[(start + i) * input_count + input] = samples[i];
    }
    recorded_frames = start + count;
    return 0;
}

static int count_xrun(void *unused) {
    xruns += started;
    return 0;
}

static void note_shutdown(void *unused) { server_gone = 1; }

static void read_script(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) fail("cannot read", path);
    struct event event;
    for (long room = 0; fscanf(file, "%ld %d", &event.frame, &event.size) == 2;) {
        if (event.size < 1 || event.size > MAX_EVENT_BYTES) fail("bad event size in", path);
        for (int i = 0; i < event.size; i++) {
            if (fscanf(file, "%hhu", &event.bytes[i]) != 1) fail("short event in", path);
        }
        if (script_length == room) script = realloc(script, (room = 2 * room + 64) * sizeof event);
        if (!script) fail("no memory for", path);
        script[script_length++] = event;
    }
    fclose(file);
}

static void wait_for_the_end(void) {
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    while (recorded_frames < wanted_frames && !server_gone && poll(&input, 1, 20) == 0) continue;
}

static void play(char *name, long frames, char *script_path, char *out, char *to, char **from) {
    char text[128];
    while (from[input_count]) input_count++;
    if (input_count > MAX_INPUTS) fail("too many audio ports for", name);
    wanted_frames = frames;
    recording = calloc(frames * input_count + 1, sizeof *recording);
    if (!recording) fail("no memory for", out);
    read_script(script_path);

    snprintf(text, sizeof text, "%s-recorder", name);
    jack_client_t *sender = join(name), *recorder = join(text);
    midi_out = jack_port_register(sender, "out", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0);
    /* Whatever is connected to this is in a loop with the sender, as it would be with a DAW. */
    jack_port_register(sender, "return", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
    /* Its only job is to put the recorder after the sender in every cycle. */
    jack_port_t *order =
        jack_port_register(recorder, "order", JACK_DEFAULT_MIDI_TYPE, JackPortIsInput, 0);
    for (int input = 0; input < input_count; input++) {
        snprintf(text, sizeof text, "in_%d", input);
        inputs[input] =
            jack_port_register(recorder, text, JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
    }
    jack_set_process_callback(sender, send_cycle, NULL);
    jack_set_process_callback(recorder, record_cycle, NULL);
    jack_set_xrun_callback(recorder, count_xrun, NULL);
    jack_on_shutdown(recorder, note_shutdown, NULL);
    if (!activate(sender) || !activate(recorder)) fail("cannot activate", name);
    link_ports(sender, jack_port_name(midi_out), jack_port_name(order));
    if (*to) link_ports(sender, jack_port_name(midi_out), to);
    for (int input = 0; input < input_count; input++) {
        link_ports(recorder, from[input], jack_port_name(inputs[input]));
    }
    usleep(2 * RETRY_MICROSECONDS); /* a new graph takes effect some cycles later */
    int rate = jack_get_sample_rate(sender), period = jack_get_buffer_size(sender);
    puts("ready");
    fflush(stdout);
    started = read(STDIN_FILENO, text, 1) == 1;
    wait_for_the_end();

    FILE *file = fopen(out, "wb");
    if (!file) fail("cannot write", out);
    long recorded = recorded_frames;
    fwrite(recording, sizeof *recording, recorded * input_count, file);
    fclose(file);
    printf("%d %d %ld %ld\n", rate, period, recorded, (long)xruns);
    fflush(stdout);
    if (server_gone) _exit(0); /* closing would wait for the server */
    jack_client_close(sender);
    jack_client_close(recorder);
}

static void list_ports(jack_client_t *client) {
    for (const char **name = jack_get_ports(client, NULL, NULL, 0); name && *name; name++) {
        jack_port_t *port = jack_port_by_name(client, *name);
        const char **peer = port ? jack_port_get_all_connections(client, port) : NULL;
        fputs(*name, stdout);
        for (; peer && *peer; peer++) printf("\t%s", *peer);
        putchar('\n');
    }
}

static void print_latency(jack_client_t *client, const char *name) {
    jack_latency_range_t range;
    jack_port_t *port = jack_port_by_name(client, name);
    if (!port) fail("no port", name);
    jack_port_get_latency_range(port, JackPlaybackLatency, &range);
    printf("%u\n", range.max);
}

int main(int count, char **words) {
    const char *verb = count > 1 ? words[1] : "";
    if (!strcmp(verb, "play") && count >= 7) {
        play(words[2], atol(words[3]), words[4], words[5], words[6], words + 7);
        return 0;
    }
    jack_client_t *client = join("rig");
    int status = 0;
    if (!strcmp(verb, "ports")) list_ports(client);
    else if (!strcmp(verb, "connect") && count == 4) link_ports(client, words[2], words[3]);
    else if (!strcmp(verb, "disconnect") && count == 4)
        status = jack_disconnect(client, words[2], words[3]);
    else if (!strcmp(verb, "latency") && count == 3) print_latency(client, words[2]);
    else if (!strcmp(verb, "period") && count == 3)
        status = jack_set_buffer_size(client, atoi(words[2]));
    else if (!strcmp(verb, "freewheel") && count == 3)
        status = jack_set_freewheel(client, atoi(words[2]));
    else fail("unknown command", verb);
    jack_client_close(client);
    return status != 0;
}
