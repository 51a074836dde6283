// SPDX-License-Identifier: GPL-2.0-only

#include "measure.h"

#include "ns3/abort.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <ctime>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace ns3::streaming::benchmarks
{

Cost
Measure(const std::function<Cost()>& simulate)
{
    int ends[2];
    NS_ABORT_UNLESS(pipe(ends) == 0);
    Cost cost;
    const pid_t child = fork();
    if (child == 0)
    {
        rusage before{};
        rusage after{};
        getrusage(RUSAGE_SELF, &before);
        const std::clock_t start = std::clock();
        cost = simulate();
        cost.seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
        getrusage(RUSAGE_SELF, &after);
        cost.peakBytes = 1024.0 * (after.ru_maxrss - before.ru_maxrss);
        _exit(write(ends[1], &cost, sizeof cost) == sizeof cost ? 0 : 1);
    }
    close(ends[1]);
    NS_ABORT_MSG_UNLESS(read(ends[0], &cost, sizeof cost) == sizeof cost, "The simulation failed");
    close(ends[0]);
    waitpid(child, nullptr, 0);
    return cost;
}

Cost
MeasureBest(const std::function<Cost()>& simulate, int times)
{
    Cost best = Measure(simulate);
    while (--times > 0)
    {
        const Cost next = Measure(simulate);
        best = next.seconds < best.seconds ? next : best;
    }
    return best;
}

Cost
Run(const StreamingHelper& helper)
{
    Simulator::Run();
    const Summary summary = helper.GetMetrics()->GetSummary();
    NS_ABORT_UNLESS(summary.sessionsFailed == 0);
    Cost cost;
    cost.packets = summary.packets;
    cost.saving = summary.backboneSaving.value();
    cost.hitRatio = summary.byteHitRatio.value();
    cost.jitter = summary.jitterByteRatio.value_or(0);
    cost.startup = summary.startupMean.value_or(0);
    return cost;
}

Workload
Generate(const std::string& name, const std::map<std::string, std::string>& attributes)
{
    const auto generator = WorkloadGenerator::FromPreset(name);
    for (const auto& [attribute, value] : attributes)
    {
        generator->SetAttribute(attribute, StringValue(value));
    }
    return generator->Generate();
}

} // namespace ns3::streaming::benchmarks
