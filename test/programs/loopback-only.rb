# Makes every request to a host other than loopback fail. Faraday ignores no_proxy, so a proxy cannot do that.
require "net/http"

Net::HTTP.prepend(Module.new do
  def start
    raise "Tests may not connect to #{address}" unless address == "127.0.0.1"
    super
  end
end)
