// SPDX-License-Identifier: GPL-2.0-only

// A cache scheme in a file of your own. This program is the simulator with one more scheme:
//
//   streaming-own-cache --cache=second-chance --network=ideal

#include "ns3/streaming-proxy-module.h"
#include "ns3/uinteger.h"

#include <deque>

using namespace ns3;
using namespace ns3::streaming;

/// Admits an object whole once it has been asked for often enough, and evicts the oldest.
class SecondChanceCache : public CachePolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("SecondChanceCache")
                                .SetParent<CachePolicy>()
                                .AddConstructor<SecondChanceCache>()
                                .AddAttribute("Requests",
                                              "The request on which an object is admitted.",
                                              UintegerValue(2),
                                              MakeUintegerAccessor(&SecondChanceCache::m_needed),
                                              MakeUintegerChecker<uint32_t>(1));
        return tid;
    }

  private:
    void OnRequest(const CacheViewing& viewing, double /* now */) override
    {
        const MediaObject& object = GetMedia(viewing.object);
        Store& store = GetStore();
        if (++m_requests[object.id] < m_needed || object.size > store.GetCapacity() ||
            !store.GetAdmitted(object.id).IsEmpty())
        {
            return;
        }
        for (; !store.Admit(object.id, object.GetRange()); m_order.pop_front())
        {
            store.Evict(m_order.front());
        }
        m_order.push_back(object.id);
    }

    uint32_t m_needed{0};
    std::map<ObjectId, uint32_t> m_requests;
    std::deque<ObjectId> m_order;
};

NS_OBJECT_ENSURE_REGISTERED(SecondChanceCache);

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv);
}
