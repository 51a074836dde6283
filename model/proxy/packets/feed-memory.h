// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FEED_MEMORY_H
#define STREAMING_FEED_MEMORY_H

#include "../state/uses.h"

namespace ns3::streaming
{

/**
 * Reserves a child's memory for what its parent sends early. Feeds that listen to the same stream
 * hear the same bytes, so they share a reservation, and no object takes more than its size.
 */
class FeedMemory
{
  public:
    explicit FeedMemory(Memory& memory)
        : m_memory(memory)
    {
    }

    /// @return the seconds that a feed could store, which no other is offered until Reserve
    double Offer(uint32_t feed, const MediaObject& object);

    /**
     * Reserves as much of `bytes` for a feed as there is room for.
     * @param stream of the parent that it listens to; 0 for none, and nothing if that is as before
     * @return how much that is
     */
    uint64_t Reserve(uint32_t feed,
                     const MediaObject& object,
                     uint64_t bytes,
                     std::optional<StreamId> stream = {});

    void Release(uint32_t feed, const MediaObject& object);

  private:
    struct Share
    {
        uint64_t reserved{0};
        uint64_t offered{0}; ///< beyond that, while the parent has yet to answer
        StreamId stream{0};
    };

    struct Account
    {
        /// @return what its feeds have reserved, with each stream counted once
        uint64_t GetReserved() const;

        std::map<uint32_t, Share> feeds;
        uint64_t size{0};  ///< of the object
        uint64_t taken{0}; ///< of the memory
    };

    Memory& m_memory;
    std::map<ObjectId, Account> m_accounts;
};

} // namespace ns3::streaming

#endif
