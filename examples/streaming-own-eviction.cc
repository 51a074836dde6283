// SPDX-License-Identifier: GPL-2.0-only

// An eviction policy for chunks, in a file of your own:
//
//   streaming-own-eviction --network=ideal --sweep=cache=chunk-lru,clock --out=out

#include "ns3/streaming-proxy-module.h"

#include <unordered_set>

using namespace ns3;
using namespace ns3::streaming;

/// CLOCK: first in, first out, but a chunk that has had a hit goes round once more.
class ClockCache : public ChunkCache
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ClockCache").SetParent<ChunkCache>().AddConstructor<ClockCache>();
        return tid;
    }

  private:
    void OnHit(const MediaChunk& chunk) override
    {
        m_hit.insert(chunk);
    }

    void OnMiss(const MediaChunk& chunk) override
    {
        m_queue.PushBack(chunk);
    }

    MediaChunk TakeVictim() override
    {
        while (m_hit.erase(m_queue.GetFront()) > 0)
        {
            m_queue.PushBack(m_queue.PopFront());
        }
        return m_queue.PopFront();
    }

    ChunkQueue m_queue;
    std::unordered_set<MediaChunk, MediaChunk::Hash> m_hit;
};

NS_OBJECT_ENSURE_REGISTERED(ClockCache);

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv);
}
