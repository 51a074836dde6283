// SPDX-License-Identifier: GPL-2.0-only

#include "outages.h"

#include "../../model/io/text-file.h"
#include "../metrics/node-label.h"

#include "ns3/node-list.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

namespace ns3::streaming
{

std::vector<Outage>
ParseOutages(std::string text)
{
    constexpr double LONGEST = 100 * 365 * 86400.0;
    std::vector<Outage> outages;
    // In a sweep, commas stand between the steps.
    std::replace(text.begin(), text.end(), '|', ',');
    for (const std::string& entry : text == "none" ? std::vector<std::string>{} : Split(text, ','))
    {
        const std::size_t at = entry.rfind('@');
        if (at == entry.npos || at == 0)
        {
            throw InputError("'" + entry +
                             "' is not a node and a time, such as edge1@300s or hub@300s+60s");
        }
        const std::size_t plus = entry.find('+', at);
        Outage& outage =
            outages.emplace_back(Outage{std::string(Trim(entry.substr(0, at))),
                                        ParseSeconds(entry.substr(at + 1, plus - at - 1)),
                                        {}});
        if (plus != entry.npos)
        {
            outage.length = ParseSeconds(entry.substr(plus + 1));
        }
        if (outage.time < 1e-6 || outage.time + outage.length.value_or(0) > LONGEST)
        {
            throw InputError("'" + entry + "' must lie after the start, and within 100 years");
        }
    }
    std::stable_sort(outages.begin(), outages.end(), [](const Outage& a, const Outage& b) {
        return a.time < b.time;
    });
    return outages;
}

void
ScheduleOutages(StreamingHelper& helper, const std::vector<Outage>& outages)
{
    for (const Outage& outage : outages)
    {
        const auto node =
            std::find_if(NodeList::Begin(), NodeList::End(), [&outage](const Ptr<Node>& other) {
                return GetNodeName(other->GetId()) == outage.node;
            });
        try
        {
            if (node == NodeList::End())
            {
                throw InputError("the network has no node '" + outage.node +
                                 "'; links.csv has the names");
            }
            helper.StopServers(*node,
                               Seconds(outage.time),
                               outage.length ? std::optional(Seconds(*outage.length))
                                             : std::nullopt);
        }
        catch (const InputError& error)
        {
            throw InputError(std::string("--fail: ") + error.what());
        }
    }
}

} // namespace ns3::streaming
