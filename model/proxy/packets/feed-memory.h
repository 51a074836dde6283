// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FEED_MEMORY_H
#define STREAMING_FEED_MEMORY_H

#include "../state/agenda.h"

namespace ns3::streaming
{

/**
 * Reserves a child's memory for what its parent sends early. Feeds that listen to the same stream
 * hear the same bytes, so they share a reservation, and no object takes more than its size. Pauses
 * can part such feeds, so what they hold together is measured too, and the greater figure counts.
 */
class FeedMemory : Uses<const Agenda, StreamTable, Memory>
{
  public:
    using Uses::Uses;

    /// @return the first byte of a stream that is too early for its transit, and so needs memory
    static uint64_t GetFirstEarly(const Stream& stream);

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

    /// Measures what the feeds of an object hold, now and then. @return whether there is room for
    /// more
    bool Check(const MediaObject& object);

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
        uint64_t held{0};
        double measured{-UNLIMITED};
    };

    /// Takes as much of the memory as the account needs and can have.
    void Settle(Account& account);

    std::map<ObjectId, Account> m_accounts;
};

} // namespace ns3::streaming

#endif
