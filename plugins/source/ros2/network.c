/* Joining a domain. */
#include "network.h"

#include <camber/reflect.h>
#include <dirent.h>
#include <net/if.h>
#include <netinet/in.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

enum { FIRST_PORT = 7400, PORTS_OF_A_DOMAIN = 250 }; /* RTPS 2.3, 9.6.1.1 */

/* The whole of Cyclone's settings, so that no file or variable of the user's widens them. Without multicast,
 * members find each other by trying the ports of the first 64 on each peer. A picture overflows the usual
 * socket buffers, and is then sent again piece by piece. */
#define SETTINGS                                                                                             \
    "<General><Interfaces><NetworkInterface "                                                                \
    "name=\"%s\"/></Interfaces><AllowMulticast>%s</AllowMulticast></General>"                                \
    "<Discovery><ParticipantIndex>auto</ParticipantIndex>"                                                   \
    "<MaxAutoParticipantIndex>64</MaxAutoParticipantIndex><Peers>%s</Peers></Discovery>"                     \
    "<Internal><SocketReceiveBufferSize max=\"4MiB\"/><SocketSendBufferSize max=\"4MiB\"/></Internal>"

static bool is_made_of(const char *text, const char *letters)
{
    return !text[strspn(text, letters)];
}

bool network_check(const network *self, cmb_error *error)
{
    if (!is_made_of(self->interface, LETTERS "._-:"))
        return cmb_error_at(error, NULL, 0, "'interface' must be a name like eth0, not %s", self->interface);
    if (self->peers.count && !*self->interface)
        return cmb_error_at(error, NULL, 0, "'peers' needs the 'interface' that leads to them");
    for (size_t i = 0; i < self->peers.count; i++)
        if (!is_made_of(self->peers.items[i], LETTERS ".-"))
            return cmb_error_at(error, NULL, 0, "the peer %s is no host's name or IPv4 address",
                                self->peers.items[i]);
    return true;
}

bool network_check_topic(const char *topic, cmb_error *error)
{
    return (topic[0] == '/' && topic[1] && is_made_of(topic, LETTERS "_/")) ||
           cmb_error_at(error, NULL, 0, "'%s' is no topic; one is like /car/odom_2", topic);
}

static bool stays_local(const network *self)
{
    return !*self->interface || strcmp(self->interface, "lo") == 0;
}

/* Cyclone sends only on its interface, but listens on all. So this ties the domain's sockets to loopback. */
static bool shut_others_out(const network *self)
{
    DIR *open_files = opendir("/proc/self/fd");
    bool is_shut = open_files;
    for (const struct dirent *entry; open_files && (entry = readdir(open_files));) {
        int file = (int)strtol(entry->d_name, NULL, 10), kind = 0;
        struct sockaddr_in address = {0};
        char device[IF_NAMESIZE] = "";
        getsockname(file, (struct sockaddr *)&address, &(socklen_t){sizeof address});
        getsockopt(file, SOL_SOCKET, SO_TYPE, &kind, &(socklen_t){sizeof kind});
        getsockopt(file, SOL_SOCKET, SO_BINDTODEVICE, device, &(socklen_t){sizeof device});
        int port = ntohs(address.sin_port) - FIRST_PORT - PORTS_OF_A_DOMAIN * self->domain;
        if (address.sin_family == AF_INET && kind == SOCK_DGRAM && !*device && port >= 0 &&
            port < PORTS_OF_A_DOMAIN)
            is_shut &= setsockopt(file, SOL_SOCKET, SO_BINDTODEVICE, "lo", sizeof "lo") == 0;
    }
    if (open_files)
        closedir(open_files);
    return is_shut;
}

static char *settings_of(const network *self)
{
    bool is_local = stays_local(self);
    char *peers = cmb_copy_text("");
    for (size_t i = 0; i < self->peers.count + is_local; i++) {
        char *more = cmb_format("%s<Peer address=\"%s\"/>", peers,
                                i < self->peers.count ? self->peers.items[i] : "127.0.0.1");
        free(peers);
        peers = more;
    }
    char *settings =
        cmb_format(SETTINGS, is_local ? "lo" : self->interface, *peers ? "false" : "default", peers);
    free(peers);
    return settings;
}

/* A process has one set of settings for a domain. Its members carry their hash as a name. */
static bool agrees_with(dds_entity_t member, const char *name)
{
    dds_qos_t *qos = dds_create_qos();
    char *other = NULL;
    bool agrees = dds_get_qos(member, qos) == 0 && dds_qget_entity_name(qos, &other) && other &&
                  strcmp(name, other) == 0;
    dds_free(other);
    dds_delete_qos(qos);
    return agrees;
}

void network_wake_on(const network *self, dds_entity_t reader)
{
    dds_waitset_attach(self->arrivals, dds_create_readcondition(reader, DDS_ANY_STATE), 0);
}

bool network_join(network *self, cmb_error *error)
{
    dds_domainid_t id = (dds_domainid_t)self->domain;
    char *settings = settings_of(self), name[32];
    snprintf(self->name, sizeof self->name, "ROS domain %d", self->domain);
    snprintf(name, sizeof name, "camber-%x", (unsigned)cmb_hash(CMB_HASH_START, settings, strlen(settings)));
    dds_entity_t member = 0,
                 domain = dds_lookup_participant(id, &member, 1) > 0 ? 0 : dds_create_domain(id, settings);
    free(settings);
    if (member && !agrees_with(member, name))
        return cmb_error_at(error, self->name, 0,
                            "another node has joined it with another 'interface' or other 'peers'");
    dds_qos_t *qos = dds_create_qos();
    dds_qset_entity_name(qos, name);
    self->participant = domain < 0 ? domain : dds_create_participant(id, qos, NULL);
    dds_delete_qos(qos);
    if (self->participant < 0 && domain > 0)
        dds_delete(domain);
    if (self->participant < 0)
        return cmb_error_at(error, self->name, 0, "it cannot be joined on the interface %s; is that up?",
                            *self->interface ? self->interface : "lo");
    if (!*self->interface && !shut_others_out(self))
        return cmb_error_at(error, self->name, 0,
                            "its sockets cannot be tied to loopback, as before Linux 5.7; "
                            "interface = \"lo\" does without that");
    self->arrivals = dds_create_waitset(self->participant);
    self->directories[0] =
        dds_create_reader(self->participant, DDS_BUILTIN_TOPIC_DCPSPUBLICATION, NULL, NULL);
    self->directories[1] =
        dds_create_reader(self->participant, DDS_BUILTIN_TOPIC_DCPSSUBSCRIPTION, NULL, NULL);
    network_wake_on(self, self->directories[0]);
    network_wake_on(self, self->directories[1]);
    return true;
}

void network_leave(network *self)
{
    if (self->participant <= 0)
        return;
    dds_entity_t domain = dds_get_parent(self->participant);
    dds_delete(self->participant);
    if (dds_lookup_participant((dds_domainid_t)self->domain, NULL, 0) == 0)
        dds_delete(domain);
}

void network_wait(const network *self, double seconds)
{
    dds_waitset_wait(self->arrivals, NULL, 0, seconds > 0 ? (dds_duration_t)(seconds * DDS_NSECS_IN_SEC) : 0);
}

double steady_time(void)
{
    return (double)ddsrt_time_monotonic().v / DDS_NSECS_IN_SEC;
}
