// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHILD_REQUESTS_H
#define STREAMING_CHILD_REQUESTS_H

#include "transfers.h"

namespace ns3::streaming
{

/**
 * Serves other proxies. A fetch has a stream to itself, and ends with its last byte.
 *
 * All that a child fetches under one token is one viewing here. The child cannot tell a parent from
 * an origin, so the parent asks it for news of each viewing.
 */
class ChildRequests : public RequestHandler,
                      Uses<Agenda,
                           Transfers,
                           Viewings,
                           Audience,
                           Keeper,
                           Fetcher,
                           Upstream* const,
                           const ProxyTraces>
{
  public:
    using Uses::Uses;

    /// Serves a valid request under a new number.
    void OnRequest(Peer& peer, const Message& request);
    void OnNews(const Peer& child, const Message& news);
    /// Ends the viewings of which a child was to send news.
    void OnClosed(const Peer& child);

  private:
    /// The child's node, its token and the object.
    using Name = std::tuple<uint32_t, uint32_t, ObjectId>;

    struct Named
    {
        ServedViewing& viewing;
        Name name;
        Peer* child; ///< while it is to send news
    };

    void OnMessage(Transfer& transfer, const Message& message) override;
    void Close(Transfer& transfer) override;
    void OnStreamEnd(ServedViewing& starter, bool served) override;
    void Relabel(Message& frame, const Stream& stream) const override;
    bool OnSending(Transfer& transfer, ByteRange range) override;
    bool HoldsItsStreams() const override;

    /// @return the viewing that a request is for; if it is new, the cache has yet to be told
    ServedViewing& FindViewing(Peer& peer, const Message& request);
    /// @param from the transfer that owed the bytes so far, if any
    void Serve(Transfer& transfer, const Message& request, const RangeSet& bytes, Transfer* from);
    /// Moves a viewing to the first byte that it is waiting for.
    void Follow(ServedViewing& viewing);
    /// The viewer has left, or the child has. @param played in its last piece, if that is known
    void End(Named& named, std::optional<ByteRange> played = {});
    /// Forgets a viewing that has no transfer and expects no news.
    void Tidy(ServedViewing& viewing);

    std::map<Name, uint32_t> m_ids;
    std::map<uint32_t, Named> m_named;
};

} // namespace ns3::streaming

#endif // STREAMING_CHILD_REQUESTS_H
