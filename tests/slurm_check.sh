#!/usr/bin/env bash
# Runs the workflow through a real Slurm with one small node, which enforces the jobs' memory.
#
#     apt-get install slurm-wlm munge && make setup && sudo tests/slurm_check.sh
#
# The daemons listen on loopback and are stopped at the end. The plugin needs slurm.conf in its
# default place, so the script mounts its own folder there, in a namespace that only it sees.
set -euo pipefail
for program in slurmctld slurmd munged unshare; do
  command -v $program > /dev/null || { echo "No $program. Install slurm-wlm and munge." >&2; exit 1; }
done
[ "$(id -u)" = 0 ] || { echo "Slurm's daemons need root. Run this with sudo." >&2; exit 1; }
[ "${1:-}" = --inside ] || exec unshare --mount --uts bash "$0" --inside

root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
stop() {
  kill $(jobs -p) 2> /dev/null || true
  wait
  umount /etc/slurm || true
  rm -rf "$scratch"
}
trap stop EXIT
chmod 755 "$scratch"
mkdir "$scratch"/{etc,state,spool}
mount --bind "$scratch/etc" /etc/slurm
hostname localhost

cat > /etc/slurm/slurm.conf << EOF
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherFrequency=1
JobAcctGatherParams=OverMemoryKill
SlurmdParameters=config_overrides
MinJobAge=86400
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES State=UP
EOF

mungekey --create --keyfile "$scratch/munge.key"
munged --foreground --socket "$scratch/munge.socket" --key-file "$scratch/munge.key" \
  --pid-file "$scratch/munge.pid" --seed-file "$scratch/munge.seed" &> "$scratch/munged.log" &
sleep 1
slurmctld -D &> "$scratch/slurmctld.log" &
slurmd -D &> "$scratch/slurmd.log" &
for try in $(seq 30); do
  [ "$(sinfo --noheader --format %T 2> /dev/null)" = idle ] && break
  [ "$try" -lt 30 ] || { tail "$scratch"/*.log >&2; echo "Slurm did not start." >&2; exit 1; }
  sleep 1
done

cd "$scratch"
mkdir local cluster edited verified
for folder in local cluster edited; do
  printf 'replicates: 2\nsteps: 200\nrotation: 0.1\n' > $folder/config.yaml
done
workflow() {
  "$root/.venv/bin/snakemake" --snakefile "$root/Snakefile" "$@"
}
submit() {
  workflow "$@" --profile "$root/profiles/slurm" \
    --default-resources slurm_partition=main slurm_account=lab \
    --slurm-status-command squeue --slurm-init-seconds-before-status-checks 2
}

echo "== A figure and its table equal the local ones, and no job needs a second try"
workflow fig12 --directory local --cores 2 --quiet all
submit fig12 --directory cluster
squeue --states all --Format JobID:6,State:11,Account:8,TimeLimit:11,MinMemory:11,Comment:60
[ "$(squeue --noheader --states all --format %T | sort -u)" = COMPLETED ]
for file in figures/fig12_distances.{png,pdf} results/fig12_distances.csv; do
  cmp local/$file cluster/$file
done

echo "== So does an experiment with a protocol, and a second run simulates nothing"
for folder in local cluster; do
  cat >> $folder/config.yaml << EOF
experiments:
  supply:
    protocol: examples/supply.py:supply
    replicates: 6
    overrides: {half: 100}
    sweep: {arm: [stopped]}
    every: 50
    measures: [examples/supply.py:farthest]
EOF
done
workflow experiments --directory local --cores 2 --quiet all
submit experiments --directory cluster
[ "$(squeue --noheader --states all --format %T | sort -u)" = COMPLETED ]
cmp {local,cluster}/results/experiments/supply.runs.csv
simulations() {
  rm cluster/results/logs/run_experiment/*
  submit experiments --directory cluster "$@" >&2
  cat cluster/results/logs/run_experiment/* | awk '{printf "%s ", $NF}'
}
[ "$(simulations)" = "0 0 " ]
[ "$(simulations --forceall)" = "6 6 " ]

echo "== A config that is edited while jobs wait stops the run, with the reason"
scontrol update PartitionName=main State=DOWN
submit fig04 --directory edited &> edited.log &
waiting=$!
until [ "$(squeue --noheader --states PENDING | wc -l)" = 2 ]; do kill -0 $waiting; sleep 1; done
echo "seed: 1" >> edited/config.yaml
scontrol update PartitionName=main State=UP
if wait $waiting; then echo "The run ended well, and should not have." >&2; exit 1; fi
grep "was edited while" edited.log || { tail -40 edited.log >&2; exit 1; }

echo "== verify fits the node"
submit verify --directory verified --config verify_replicates=1
grep Passed verified/results/logs/verify.log
echo "== Passed in $SECONDS s"
