// SPDX-License-Identifier: GPL-2.0-only

#include "needs.h"

namespace ns3::streaming
{

namespace
{

constexpr double CLEARLY_AHEAD = 0.5; ///< seconds

} // namespace

std::vector<Need>
FindNeeds(const ProxyState& state,
          ObjectId object,
          RangeSet bytes,
          Stream* owner,
          uint32_t incumbent)
{
    std::vector<Need> needs;
    const auto addListeners = [&needs](Stream& stream, const RangeSet& usable) {
        for (const Listener& listener : stream.listeners)
        {
            if (RangeSet wanted = listener.wanted.Intersect(usable); !wanted.IsEmpty())
            {
                needs.push_back({&stream, listener.session, std::move(wanted)});
            }
        }
    };
    if (owner)
    {
        addListeners(*owner, bytes);
    }
    if (const RangeSet admitted = bytes.Intersect(state.store->GetAdmitted(object));
        !admitted.IsEmpty())
    {
        for (Stream* stream : state.objects[object].streams)
        {
            if (stream != owner && stream->GetNext() < admitted.Back().end)
            {
                RangeSet usable = admitted;
                for (const RangeSet* own : {&stream->transit, &stream->borrowed, &stream->asked})
                {
                    usable.Remove(*own);
                }
                addListeners(*stream, usable);
            }
        }
    }
    // Of those who still want a byte, the furthest along comes to it first.
    const auto getPlace = [&](const Need& need) {
        const Session& session = *need.session;
        return std::pair(!session.paused,
                         session.GetPlaying(need.stream->object, state.now) +
                             (session.viewing.id == incumbent ? CLEARLY_AHEAD : 0));
    };
    if (needs.size() > 1)
    {
        std::stable_sort(needs.begin(), needs.end(), [&getPlace](const Need& a, const Need& b) {
            return getPlace(a) > getPlace(b);
        });
    }
    for (Need& need : needs)
    {
        need.bytes = need.bytes.Intersect(bytes);
        bytes.Remove(need.bytes);
    }
    needs.push_back({nullptr, nullptr, std::move(bytes)});
    needs.erase(std::remove_if(needs.begin(),
                               needs.end(),
                               [](const Need& need) { return need.bytes.IsEmpty(); }),
                needs.end());
    return needs;
}

} // namespace ns3::streaming
