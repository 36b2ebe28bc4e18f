/* The least that a JACK synthesizer can do: fill two ports with silence, until its input ends. */
#include <jack/jack.h>
#include <stdio.h>
#include <string.h>

static jack_port_t *ports[2];

static int process(jack_nframes_t frames, void *unused) {
    for (int side = 0; side < 2; side++)
        memset(jack_port_get_buffer(ports[side], frames), 0, frames * sizeof(float));
    return 0;
}

int main(void) {
    const char *names[] = {"left", "right"};
    jack_client_t *client = jack_client_open("silence", JackNoStartServer, NULL);
    if (!client)
        return 1;
    for (int side = 0; side < 2; side++)
        ports[side] =
            jack_port_register(client, names[side], JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
    jack_set_process_callback(client, process, NULL);
    if (jack_activate(client))
        return 1;
    const char **speakers =
        jack_get_ports(client, NULL, JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput | JackPortIsPhysical);
    for (int side = 0; side < 2 && speakers && speakers[side]; side++)
        jack_connect(client, jack_port_name(ports[side]), speakers[side]);
    printf("%u\n", jack_get_buffer_size(client));
    fflush(stdout);
    getchar();
    return jack_client_close(client);
}
