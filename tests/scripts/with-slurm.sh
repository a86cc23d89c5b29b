#!/usr/bin/env bash
# with-slurm.sh COMMAND...: runs the command beside a one-node Slurm in a scratch folder, and stops that again.
# The cluster has a network of its own with nothing but loopback. Exit status 77 means that it cannot be made here.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

if [ -z "${IN_OWN_NETWORK:-}" ]; then
    own=(unshare --net --uts)
    [ "$(id -u)" = 0 ] || own+=(--map-current-user --keep-caps)
    command -v slurmctld >/dev/null && "${own[@]}" true 2>/dev/null || exit 77
    IN_OWN_NETWORK=1 exec "${own[@]}" "$0" "$@"
fi
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # getaddrinfo finds nothing while 127.0.0.1 is the only address

home=$(mktemp -d -p /tmp) # a socket's path must be short
# shellcheck disable=SC2046 # one word for each daemon
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$home"' EXIT
mkdir "$home/state" "$home/spool"
head -c 128 /dev/urandom >"$home/key"
chmod 600 "$home/key"
export SLURM_CONF=$home/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$home/munge
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/controller.pid
SlurmdPidFile=$home/node.pid
ProctrackType=proctrack/linuxproc
MpiDefault=none
MailProg=/bin/true
MaxArraySize=4
KillWait=1
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES
END
munged --foreground --force --key-file="$home/key" --socket="$home/munge" --pid-file="$home/munge.pid" \
    --seed-file="$home/seed" 2>"$home/munge.log" &
for _ in {1..100}; do [ -S "$home/munge" ] || sleep 0.1; done
slurmctld -D 2>"$home/controller.log" &
slurmd -D 2>"$home/node.log" &
for _ in {1..60}; do
    [ "$(sinfo -h -o %T 2>/dev/null)" != idle ] || { ready=1 && break; }
    ! grep -q 'Unable to initialize cgroup' "$home/node.log" || exit 77 # as in a chroot or a container
    sleep 0.5
done
[ -n "${ready:-}" ] || { tail "$home"/*.log >&2 && exit 1; }
"$@"
