// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/io/cell-values.h"
#include "../../model/io/csv-scanner.h"
#include "../../model/io/text-file.h"
#include "run-inputs.h"
#include "studies.h"

#include "ns3/streaming-input-error.h"
#include "ns3/streaming-ladder-file.h"

#include <algorithm>

namespace ns3::streaming
{

namespace
{

const std::string PENSIEVE_RATES = "300kbps,750kbps,1200kbps,1850kbps,2850kbps,4300kbps";
const std::string PENSIEVE_COLUMNS = "time:1,rate_mbps:2";

bool
HasTwoBareColumns(const std::string& path)
{
    const std::string text = ReadTextFile(path);
    const std::vector<std::string> fields = FindFirstRow(text, {}).GetFields();
    // A comment may be a header.
    return text.rfind('#', 0) != 0 && fields.size() == 2 &&
           ReadNumber(fields[0], Convention::UNKNOWN) && ReadNumber(fields[1], Convention::UNKNOWN);
}

/// @return whether the ladder is a folder of six lists, whose means are near those of Pensieve's
/// film
bool
IsLikePensieves(const Settings& settings)
{
    constexpr double FARTHEST = 1.4;
    const Ladder theirs = ParseLadder(PENSIEVE_RATES);
    if (ListInputFiles(settings.Get("ladder")).size() != theirs.GetRates().size())
    {
        return false;
    }
    const std::vector<double> means = MakeLadder(settings).GetRates();
    return means != theirs.GetRates() &&
           std::equal(means.begin(),
                      means.end(),
                      theirs.GetRates().begin(),
                      [](double mean, double rate) {
                          return std::max(mean / rate, rate / mean) <= FARTHEST;
                      });
}

std::string
Complete(Experiment& experiment, const std::vector<std::string>& unset)
{
    Settings& settings = experiment.settings;
    const auto isOpen = [&](const std::string& flag) {
        return !settings.Has(flag) && !experiment.Varies(flag) &&
               std::count(unset.begin(), unset.end(), flag) == 0;
    };
    if (isOpen("ladder") || isOpen("accessTrace"))
    {
        throw InputError("--study=abr-links needs --ladder and --accessTrace=FOLDER, such as the "
                         "chunk sizes and the test links of Pensieve");
    }
    std::string remarks;
    if (isOpen("ladderRates") && IsLikePensieves(settings))
    {
        settings.Set("ladderRates", PENSIEVE_RATES);
        remarks += " The six lists of sizes get Pensieve's nominal rates: --ladderRates=" +
                   PENSIEVE_RATES + '.';
    }
    if (const auto links = ListInputFiles(settings.Get("accessTrace"));
        isOpen("linkColumns") && settings.Has("accessTrace") &&
        std::all_of(links.begin(), links.end(), HasTwoBareColumns))
    {
        settings.Set("linkColumns", PENSIEVE_COLUMNS);
        remarks += " The links' two bare columns are read as seconds and Mbit/s: --linkColumns=" +
                   PENSIEVE_COLUMNS + '.';
    }
    return remarks;
}

} // namespace

Study
MakeLinksStudy()
{
    return {"abr-links",
            "Pensieve's experiment: each rule plays 192 s once on each link of the folder "
            "--accessTrace, from its start, with a buffer of 60 s, a round trip of 80 ms and no "
            "cache. Media gets 95% of a link, and a row's rate holds up to its time. On the "
            "backbone network with packets of 8,000 bytes.",
            "network=backbone backboneDelay=40ms packetSize=8000 cache=none prefetch=on-demand "
            "linkDeal=runs linkTimes=end linkScale=0.95 maxBuffer=60s clients=1 objects=1 "
            "viewings=1 minLength=192s maxLength=192s watching=complete",
            "abr=throughput,bba,bola,bola-finite,dynamic,mpc",
            "abr=bba",
            0,
            Complete};
}

} // namespace ns3::streaming
