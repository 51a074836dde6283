// SPDX-License-Identifier: GPL-2.0-only

#include "plain-words.h"

#include "../../model/io/text-file.h"
#include "failures.h"

#include "ns3/nstime.h"
#include "ns3/pointer.h"
#include "ns3/streaming-proxy-application.h"
#include "ns3/streaming-units.h"

#include <charconv>
#include <cmath>

namespace ns3::streaming
{

namespace
{

std::string
Percent(double share)
{
    // A share that is small is not the same as none.
    return share > 0 && share < 0.0005 ? "under 0.1%" : FormatNumber(100 * share, 1) + '%';
}

std::string
FormatSeconds(double seconds)
{
    return FormatNumber(seconds, seconds < 1 ? 3 : seconds < 10 ? 2 : 1) + " s";
}

std::string
DescribeSources(const Summary& s)
{
    std::vector<std::string> parts;
    for (const auto& [bytes, source] : {std::pair{s.cacheBytes, "the cache"},
                                        {s.bufferBytes, "memory buffers"},
                                        {s.sharedBytes, "fetches for other viewers"},
                                        {s.originBytes, "the origin"}})
    {
        if (bytes > 0)
        {
            parts.push_back(Percent(static_cast<double>(bytes) / s.viewedBytes) + " from " +
                            source);
        }
    }
    return FormatBytes(s.viewedBytes) + (parts.empty() ? "" : ": ") + Join(parts, ", ");
}

std::string
DescribeBackbone(const Summary& s)
{
    const std::string carried = "carried " + FormatBytes(s.backboneBytes);
    if (!s.backboneSaving)
    {
        return carried;
    }
    return carried + (*s.backboneSaving == 0
                          ? ", just what was watched"
                          : ", " + Percent(std::abs(*s.backboneSaving)) +
                                (*s.backboneSaving > 0 ? " less" : " more") + " than was watched");
}

std::string
DescribeStalls(const Summary& s)
{
    const double count = s.stallCount.value_or(0);
    return count == 0 ? "no viewing stalled"
                      : std::to_string(s.sessionsStalled) + " of " + std::to_string(s.sessions) +
                            " viewings stalled, " +
                            (count == 1 ? "once" : FormatNumber(count) + " times") + " and for " +
                            FormatSeconds(s.stallSeconds.value_or(0)) + " in all; " +
                            Percent(s.jitterByteRatio.value_or(0)) + " of bytes came late";
}

std::string
FormatValue(const AttributeValue& value, const Ptr<const AttributeChecker>& checker)
{
    if (const auto* time = dynamic_cast<const TimeValue*>(&value))
    {
        return FormatNumber(time->Get().GetSeconds()) + 's';
    }
    if (const auto* pointer = dynamic_cast<const PointerValue*>(&value))
    {
        // Of the proxy's parts, only its schemes are a choice.
        const Ptr<Object> part = pointer->GetObject();
        const bool isScheme = DynamicCast<CachePolicy>(part) || DynamicCast<PrefetchPolicy>(part) ||
                              DynamicCast<BufferPolicy>(part) || DynamicCast<SharingPolicy>(part);
        return isScheme ? part->GetInstanceTypeId().GetName() : "";
    }
    return value.SerializeToString(checker);
}

} // namespace

std::vector<std::pair<std::string, std::string>>
GetHeadlines(const Summary& s)
{
    std::vector<std::pair<std::string, std::string>> lines{
        {"viewings",
         std::to_string(s.sessions) + " (" + std::to_string(s.sessionsFailed) + " failed" +
             (s.failures.empty() ? "" : ": ") + DescribeFailures(s.failures) + ')' +
             (s.sessionsNotBegun > 0
                  ? ", and " + std::to_string(s.sessionsNotBegun) + " that never began"
                  : "")},
        {"watched", DescribeSources(s)},
        {"backbone", DescribeBackbone(s)}};
    if (s.delayedStartRatio)
    {
        lines.emplace_back("delayed starts",
                           Percent(*s.delayedStartRatio) +
                               " of viewings did not find their start at the proxy");
    }
    if (s.startupMean && s.startupP95)
    {
        lines.emplace_back("startup",
                           FormatSeconds(*s.startupMean) + " on average; 95% began within " +
                               FormatSeconds(*s.startupP95));
    }
    if (s.stallCount)
    {
        lines.emplace_back("stalls", DescribeStalls(s));
    }
    if (s.bitrateMean)
    {
        lines.emplace_back("bit rate",
                           FormatBitRate(*s.bitrateMean) + " on average, with " +
                               FormatNumber(s.switchCount.value_or(0)) + " switches" +
                               (s.qoeMean ? "; score " + FormatNumber(*s.qoeMean, 3) : ""));
    }
    return lines;
}

std::string
FormatColumn(const std::string& name, const std::string& value)
{
    // A user's own column may hold any number, an infinite one too.
    double number = 0;
    std::from_chars(value.data(), value.data() + value.size(), number);
    const std::string last = name.substr(name.rfind('_') + 1);
    const bool isShare = last == "ratio" || last == "saving" || last == "share" ||
                         name == "offline_bound" || name == "client_storage_mean";
    return last == "bytes"                    ? FormatBytes(number)
           : last == "bps"                    ? FormatBitRate(number)
           : last == "s" || last == "seconds" ? FormatSeconds(number)
           : isShare                          ? Percent(number)
                                              : FormatNumber(number, 3);
}

std::string
DescribeAttributes(const Object& proxy)
{
    const TypeId type = proxy.GetInstanceTypeId();
    std::vector<std::string> changes;
    for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
    {
        const TypeId::AttributeInformation attribute = type.GetAttribute(i);
        const Ptr<AttributeValue> value = attribute.checker->Create();
        const std::string kind = attribute.checker->GetValueTypeName();
        if (kind == "ns3::AddressValue" || !proxy.GetAttributeFailSafe(attribute.name, *value))
        {
            continue;
        }
        const std::string text = FormatValue(*value, attribute.checker);
        if (!text.empty() &&
            text != FormatValue(*attribute.originalInitialValue, attribute.checker))
        {
            changes.push_back(attribute.name + '=' + text);
        }
    }
    return "The first proxy's schemes, and its attributes that are not the defaults: " +
           Join(changes, ", ") + '.';
}

} // namespace ns3::streaming
