// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-catalog.h"

#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

#include <cmath>

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(Catalog);

TypeId
Catalog::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::Catalog")
                            .SetParent<Object>()
                            .SetGroupName("Streaming")
                            .AddConstructor<Catalog>();
    return tid;
}

ObjectId
Catalog::Add(MediaObject object)
{
    const auto refuse = [&object](const std::string& cause) {
        throw InputError("object '" + object.name + "' " + cause);
    };
    if (!(object.duration > 0 && object.duration <= MAX_DURATION))
    {
        refuse("needs a duration above 0 and of at most 366 days");
    }
    if (object.size == 0 || object.size > MAX_OBJECT_SIZE)
    {
        refuse("needs a size above 0 and of at most 10 TB");
    }
    if (object.size > NO_BYTE / 4 - m_totalBytes)
    {
        refuse("takes the catalog past 4 EiB");
    }
    if (!(object.pathRate > 0))
    {
        refuse("needs a path rate above 0");
    }
    object.id = GetN();
    if (!m_ids.emplace(object.name, object.id).second)
    {
        refuse("is in the catalog already");
    }
    m_totalBytes += object.size;
    m_objects.push_back(std::move(object));
    return GetN() - 1;
}

ObjectId
Catalog::Add(const std::string& name, double duration, double bitRate)
{
    MediaObject object;
    object.name = name;
    object.duration = duration;
    object.size = GetMediaSize(duration, bitRate);
    return Add(std::move(object));
}

ObjectId
Catalog::AddTitle(const MediaObject& plain, const Ladder& ladder)
{
    if (plain.title || Find(plain.name))
    {
        throw InputError("object '" + plain.name +
                         (plain.title ? "' has a ladder already" : "' is in the catalog already"));
    }
    const auto title = std::make_shared<const Title>(
        Title{plain.name, plain.duration, plain.size, ladder, GetN()});
    ObjectId fixed = title->lowest;
    for (uint32_t number = 0; number < title->GetEncodingCount(); ++number)
    {
        const double rate = ladder.GetRates()[number];
        MediaObject encoding = plain;
        encoding.name += '@' + FormatNumber(rate / 1000) + "kbps";
        encoding.title = title;
        encoding.profile = ladder.GetProfile(number);
        encoding.size = encoding.profile
                            ? GetMediaSize(1, 8 * encoding.profile->BytesAt(plain.duration))
                            : GetMediaSize(plain.duration, rate);
        const ObjectId id = Add(std::move(encoding));
        fixed = GetMediaSize(plain.duration, rate) <= plain.size ? id : fixed;
    }
    m_ids.emplace(plain.name, fixed);
    return fixed;
}

std::optional<ObjectId>
Catalog::Find(const std::string& name) const
{
    auto found = m_ids.find(name);
    return found == m_ids.end() ? std::nullopt : std::optional(found->second);
}

uint64_t
GetMediaSize(double duration, double bitRate)
{
    return std::llround(std::clamp(duration * bitRate / 8, 1.0, 1e18));
}

} // namespace ns3::streaming
